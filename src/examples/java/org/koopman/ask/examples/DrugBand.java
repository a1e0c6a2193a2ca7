package org.koopman.ask.examples;

import java.util.Arrays;
import org.apache.commons.math3.linear.DiagonalMatrix;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.FlowMap;

/** The band that holds nine patients in ten after a dose by mouth, and which parameter is behind its width. */
public final class DrugBand implements FirstOrderDifferentialEquations {
    private static final String[] NAMES = {"uptake", "clearance", "volume", "exchange", "tissue"};
    /** Made-up typical values in 1/h, l/h, l, l/h and l, and the variances of their logarithms among patients. */
    private static final double[] TYPICAL = {1.2, 4, 20, 6, 40};
    private static final double[] VARIANCES = {0.16, 0.09, 0.06, 0.09, 0.09};
    private static final double[] HOURS = {0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 18, 24};
    private static final double DOSE = 100;
    /** The characters of the plot for 1 mg/l. */
    private static final int SCALE = 10;

    private final double[] p;

    /** A patient. The inputs are logarithms, so that no normal draw makes a parameter negative. */
    private DrugBand(double[] logarithms) {
        p = Arrays.stream(logarithms).map(Math::exp).toArray();
    }

    @Override
    public int getDimension() {
        return 3;
    }

    /** The state is the amount in the gut, and the concentrations in the blood and in the tissue. */
    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        double exchange = p[3] * (y[1] - y[2]);
        yDot[0] = -p[0] * y[0];
        yDot[1] = (p[0] * y[0] - p[1] * y[1] - exchange) / p[2];
        yDot[2] = exchange / p[4];
    }

    /** The concentration in the blood at each of the hours. */
    private double[] curve() {
        AskIntegrator integrator = new AskIntegrator(0, 24, 1e-8, 1e-8);
        double[] y = {DOSE, 0, 0};
        double[] curve = new double[HOURS.length];
        for (int k = 0; k < HOURS.length; k++) {
            integrator.integrate(this, k == 0 ? 0 : HOURS[k - 1], y, HOURS[k], y);
            curve[k] = y[1];
        }
        return curve;
    }

    public static void main(String[] args) {
        double[] mean = Arrays.stream(TYPICAL).map(Math::log).toArray();
        FlowMap map = FlowMap.gaussianBuilder(x -> new DrugBand(x).curve(), mean,
                new DiagonalMatrix(VARIANCES).getData(), 0, 0.01).build();
        double[][] shares = map.getTotalSobolIndices();

        System.out.printf("%d runs%n%5s %-50s", map.getRuns(), "hour", "mg/l: 5%, median and 95%");
        Arrays.stream(NAMES).forEach(name -> System.out.printf("%10s", name));
        for (int k = 0; k < HOURS.length; k++) {
            System.out.printf("%n%5.2f %-50s", HOURS[k], band(map.getQuantiles(k, 0.05, 0.5, 0.95)));
            Arrays.stream(shares[k]).forEach(share -> System.out.printf("%10.2f", share));
        }
        System.out.println();
    }

    private static String band(double[] quantiles) {
        double low = quantiles[0];
        double high = quantiles[2];
        char[] bar = new char[(int) (SCALE * high) + 1];
        Arrays.fill(bar, ' ');
        Arrays.fill(bar, (int) (SCALE * low), bar.length, '-');
        bar[(int) (SCALE * quantiles[1])] = 'o';
        return String.format("%.2f to %.2f |%s", low, high, new String(bar));
    }
}
