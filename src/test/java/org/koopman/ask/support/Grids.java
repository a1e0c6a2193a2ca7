package org.koopman.ask.support;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Stiff reaction and diffusion on grids of any size. */
public final class Grids {
    private Grids() {
    }

    /** Hairer and Wanner's Brusselator on a line, with the two species of each cell side by side. */
    public static Ivp brusselator(int equations) {
        int cells = equations / 2;
        double diffusion = 0.02 * (cells + 1.0) * (cells + 1.0);
        double[] start = Ivp.tabulate(equations,
                i -> i % 2 == 1 ? 3 : 1 + Math.sin(2 * Math.PI * (i / 2 + 1) / (cells + 1)));
        return new Ivp("Brusselator", 10, start, (t, y, v) -> {
            for (int i = 0; i < equations; i += 2) {
                double reaction = y[i] * y[i] * y[i + 1];
                boolean first = i == 0;
                boolean last = i == equations - 2;
                v[i] = 1 + reaction - 4 * y[i]
                        + diffusion * ((first ? 1 : y[i - 2]) - 2 * y[i] + (last ? 1 : y[i + 2]));
                v[i + 1] = 3 * y[i] - reaction
                        + diffusion * ((first ? 3 : y[i - 1]) - 2 * y[i + 1] + (last ? 3 : y[i + 3]));
            }
        });
    }

    /** The Allen-Cahn equation on a periodic square with so many cells to a side. */
    public static Ivp allenCahn(int side) {
        double diffusion = 0.01 * side * side;
        double wave = 2 * Math.PI / side;
        double[] start = Ivp.tabulate(side * side,
                k -> 0.1 + 0.5 * Math.sin(wave * (k / side)) * Math.cos(wave * (k % side)));
        return new Ivp("Allen-Cahn", 10, start, (t, y, v) -> {
            for (int k = 0; k < y.length; k++) {
                int row = k - k % side;
                double around = y[(k + side) % y.length] + y[(k + y.length - side) % y.length]
                        + y[row + (k + 1) % side] + y[row + (k + side - 1) % side];
                v[k] = y[k] - y[k] * y[k] * y[k] + diffusion * (around - 4 * y[k]);
            }
        });
    }

    /** A seeded random order of so many unknowns. */
    public static int[] shuffle(int size) {
        List<Integer> order = IntStream.range(0, size).boxed().collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(order, new Random(size));
        return order.stream().mapToInt(Integer::intValue).toArray();
    }

    /** The same problem, whose unknown i is the original's order[i]. */
    public static Ivp reordered(Ivp problem, int[] order) {
        double[] state = problem.start();
        double[] rate = new double[order.length];
        return new Ivp(problem.name, problem.end, Ivp.tabulate(order.length, i -> state[order[i]]), (t, y, v) -> {
            for (int i = 0; i < order.length; i++) {
                state[order[i]] = y[i];
            }
            problem.rhs.apply(t, state, rate);
            for (int i = 0; i < order.length; i++) {
                v[i] = rate[order[i]];
            }
        });
    }
}
