package org.koopman.ask.internal.spectral;

import org.koopman.ask.internal.linear.Vectors;

/** The Lagrange basis on any distinct points, as weights that act on the values at those points. */
public final class Lagrange {
    private Lagrange() {
    }

    /** Row p holds the weights of the interpolant's coefficient of ((x - origin) / unit)^p. */
    public static double[][] taylor(double[] nodes, double origin, double unit) {
        int n = nodes.length;
        double[][] basis = Vectors.matrix(n, n);
        for (int k = 0; k < n; k++) {
            double[] product = basis[k];
            product[0] = 1;
            int degree = 0;
            for (int m = 0; m < n; m++) {
                if (m != k) {
                    double constant = (origin - nodes[m]) / (nodes[k] - nodes[m]);
                    double slope = unit / (nodes[k] - nodes[m]);
                    for (int p = ++degree; p > 0; p--) {
                        product[p] = constant * product[p] + slope * product[p - 1];
                    }
                    product[0] *= constant;
                }
            }
        }
        return Vectors.transpose(basis);
    }
}
