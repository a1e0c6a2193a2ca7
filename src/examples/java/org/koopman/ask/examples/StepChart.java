package org.koopman.ask.examples;

import java.util.Arrays;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.trace.Attempt;

/** Draws the length of each step over time, on a logarithmic scale, with one letter for each scheme. */
public final class StepChart implements FirstOrderDifferentialEquations {
    private static final double END = 400;
    private static final int COLUMNS = 100;
    /** Two rows make a factor of ten, from the longest length down. */
    private static final int ROWS = 12;
    private static final double LONGEST = 100;

    @Override
    public int getDimension() {
        return 2;
    }

    /** A relaxation oscillator, which creeps stiffly and then jumps. */
    @Override
    public void computeDerivatives(double t, double[] y, double[] yDot) {
        yDot[0] = y[1];
        yDot[1] = 100 * (1 - y[0] * y[0]) * y[1] - y[0];
    }

    public static void main(String[] args) {
        char[][] chart = new char[ROWS][COLUMNS];
        for (char[] row : chart) {
            Arrays.fill(row, ' ');
        }
        AskIntegrator integrator = new AskIntegrator(0, END, 1e-8, 1e-8);
        integrator.setAttemptListener(attempt -> {
            if (attempt.getOutcome() == Attempt.Outcome.ACCEPTED) {
                long row = Math.round(2 * Math.log10(LONGEST / attempt.getLength()));
                int column = (int) (COLUMNS * attempt.getStart() / END);
                chart[(int) Math.max(0, Math.min(row, ROWS - 1))][column] = attempt.getScheme().name().charAt(0);
            }
        });
        double[] y = {2, 0};
        integrator.integrate(new StepChart(), 0, y, END, y);
        for (int row = 0; row < ROWS; row++) {
            System.out.printf("%7.1e |%s%n", LONGEST / Math.pow(10, row / 2.0), new String(chart[row]));
        }
        System.out.printf("Step lengths from t = 0 to %.0f. S is the series, L is Lobatto and R is Radau.%n", END);
    }
}
