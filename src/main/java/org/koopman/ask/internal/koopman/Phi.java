package org.koopman.ask.internal.koopman;

/**
 * The integrals psi_k(z) of exp(z (1 - s)) s^k over [0, 1], which are k! times the exponential integrators'
 * phi_(k+1)(z). They obey k psi_(k-1) = 1 + z psi_k.
 */
final class Phi {
    /** Below this |z| the recurrence is run downwards and above it upwards, where each is stable enough. */
    private static final double TURNING_POINT = 3;
    /** Downwards from this index, plus five per unit of |z|, the error of the starting guess dies out. */
    private static final int HEAD_START = 15;
    private static final int PER_UNIT = 5;
    private static final double[] RECIPROCALS = new double[HEAD_START + PER_UNIT * (int) TURNING_POINT + 2];

    static {
        for (int k = 1; k < RECIPROCALS.length; k++) {
            RECIPROCALS[k] = 1.0 / k;
        }
    }

    private Phi() {
    }

    /** x / (x^2 + y^2), without overflow. */
    static double reciprocalPart(double x, double y) {
        return x == 0 ? 0 : 1 / (x + y * (y / x));
    }

    /** Writes psi_k(x + i y), for k below {@code count}, which is at most 14. */
    static void evaluate(double x, double y, int count, double[] real, double[] imaginary) {
        double squares = x * x + y * y;
        if (squares < TURNING_POINT * TURNING_POINT) {
            int top = HEAD_START + (int) (PER_UNIT * Math.sqrt(squares));
            double re = RECIPROCALS[top + 1];
            double im = 0;
            for (int k = top; k > 0; k--) {
                double next = (1 + x * re - y * im) * RECIPROCALS[k];
                im = (x * im + y * re) * RECIPROCALS[k];
                re = next;
                if (k <= count) {
                    real[k - 1] = re;
                    imaginary[k - 1] = im;
                }
            }
        } else {
            double growth = Math.exp(x);
            double re = (y == 0 ? growth : growth * Math.cos(y)) - 1;
            double im = y == 0 ? 0 : growth * Math.sin(y);
            double inverseRe = reciprocalPart(x, y);
            double inverseIm = -reciprocalPart(y, x);
            for (int k = 0; k < count; k++) {
                real[k] = re * inverseRe - im * inverseIm;
                imaginary[k] = re * inverseIm + im * inverseRe;
                re = (k + 1) * real[k] - 1;
                im = (k + 1) * imaginary[k];
            }
        }
    }
}
