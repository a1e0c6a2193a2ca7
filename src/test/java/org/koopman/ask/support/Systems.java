package org.koopman.ask.support;

import static org.koopman.ask.support.Ivp.vector;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The problems of the tests and the studies. */
public final class Systems {
    public static final Ivp COSINE = new Ivp("cosine", 20, vector(Math.PI / 4), (t, x, v) -> {
        double cosine = Math.cos(x[0]);
        v[0] = -cosine * cosine / 2;
    });
    public static final Ivp LOTKA_VOLTERRA = new Ivp("Lotka-Volterra", 20, vector(10, 5), (t, x, v) -> {
        v[0] = x[0] * (1.1 - 0.4 * x[1]);
        v[1] = x[1] * (0.1 * x[0] - 0.4);
    });
    public static final Ivp PENDULUM = new Ivp("pendulum", 20, vector(-Math.PI / 4, Math.PI / 6), (t, x, v) -> {
        v[0] = x[1];
        v[1] = -Math.sin(x[0]);
    });
    public static final Ivp LIMIT_CYCLE = new Ivp("limit cycle", 20, onCycle(0), (t, x, v) -> {
        double pull = 1 / Math.sqrt(x[0] * x[0] + x[1] * x[1]) - 1;
        v[0] = pull * x[0] - x[1];
        v[1] = pull * x[1] + x[0];
    });
    public static final Ivp KRAICHNAN_ORSZAG = new Ivp("Kraichnan-Orszag", 20, vector(1, 2, -3), (t, x, v) -> {
        v[0] = x[1] * x[2];
        v[1] = x[2] * x[0];
        v[2] = -2 * x[0] * x[1];
    });
    /** The paper's parameters, with 3 where Lorenz has 8/3. */
    public static final Ivp LORENZ = new Ivp("Lorenz", 10, vector(5, 5, 5), (t, x, v) -> {
        v[0] = 10 * (x[1] - x[0]);
        v[1] = (28 - x[2]) * x[0] - x[1];
        v[2] = x[0] * x[1] - 3 * x[2];
    });
    public static final List<Ivp> PAPER = Collections.unmodifiableList(
            Arrays.asList(COSINE, LOTKA_VOLTERRA, PENDULUM, LIMIT_CYCLE, KRAICHNAN_ORSZAG, LORENZ));

    /** The susceptible, exposed, infectious and recovered people of a town of 100,000, over 300 days. */
    public static final Ivp EPIDEMIC = new Ivp("epidemic", 300, vector(99_980, 0, 20, 0), (t, x, v) -> {
        double infections = 0.45 * x[0] * x[2] / 100_000;
        v[0] = -infections;
        v[1] = infections - x[1] / 5;
        v[2] = x[1] / 5 - x[2] / 6;
        v[3] = x[2] / 6;
    });

    /**
     * A kinase and a phosphatase that compete for a protein, by mass action: the protein, its phosphorylated form, the
     * two enzymes, and their two complexes.
     */
    public static final Ivp REACTION_NETWORK = new Ivp("reaction network", 30, vector(2, 0, 0.6, 0.4, 0, 0),
            (t, c, v) -> {
                double kinaseBinding = 1.2 * c[0] * c[2] - 0.3 * c[4];
                double phosphataseBinding = 0.9 * c[1] * c[3] - 0.2 * c[5];
                v[0] = 0.4 * c[5] - kinaseBinding;
                v[1] = 0.5 * c[4] - phosphataseBinding;
                v[4] = kinaseBinding - 0.5 * c[4];
                v[5] = phosphataseBinding - 0.4 * c[5];
                v[2] = -v[4];
                v[3] = -v[5];
            });

    /** The solution is (sin t, cos t). */
    public static final Ivp ROTATION = new Ivp("rotation", 10, vector(0, 1), (t, x, v) -> {
        v[0] = x[1];
        v[1] = -x[0];
    });
    public static final Ivp DUFFING = new Ivp("forced Duffing", 50, vector(0, 0), (t, x, v) -> {
        v[0] = x[1];
        v[1] = Math.cos(1.3 * t) - x[0] * (1 + x[0] * x[0]) - x[1] / 10;
    });
    /** Eccentricity 0.9, and a period of 2 pi. */
    public static final Ivp KEPLER = new Ivp("Kepler", 20, vector(0.1, 0, 0, Math.sqrt(19)), Systems::gravity);
    /** An inclined orbit in space. */
    public static final Ivp ORBIT = new Ivp("orbit", 6, vector(1, 0, 0, 0, 0.9, 0.5), Systems::gravity);
    /** Seven stars in a plane, where star k has mass k: all x, all y, then their velocities. */
    public static final Ivp PLEIADES = new Ivp("Pleiades", 3, vector(3, 3, -1, -3, 2, -2, 2, 3, -3, 2, 0, 0, -4, 4,
            0, 0, 0, 0, 0, 1.75, -1.5, 0, 0, 0, -1.25, 1, 0, 0), Systems::pleiades);

    public static final Ivp HIRES = new Ivp("HIRES", 321.8122, vector(1, 0, 0, 0, 0, 0, 0, 0.0057), (t, c, v) -> {
        double binding = 280 * c[5] * c[7];
        v[0] = 0.0007 + 0.43 * c[1] + 8.32 * c[2] - 1.71 * c[0];
        v[1] = 1.71 * c[0] - 8.75 * c[1];
        v[2] = 0.43 * c[3] + 0.035 * c[4] - 10.03 * c[2];
        v[3] = 8.32 * c[1] + 1.71 * c[2] - 1.12 * c[3];
        v[4] = 0.43 * (c[5] + c[6]) - 1.745 * c[4];
        v[5] = 0.69 * (c[3] + c[6]) + 1.71 * c[4] - 0.43 * c[5] - binding;
        v[6] = binding - 1.81 * c[6];
        v[7] = 1.81 * c[6] - binding;
    });
    public static final Ivp ROBERTSON = new Ivp("Robertson", 1e5, vector(1, 0, 0), (t, c, v) -> {
        double slow = 0.04 * c[0] - 1e4 * c[1] * c[2];
        double fast = 3e7 * c[1] * c[1];
        v[0] = -slow;
        v[1] = slow - fast;
        v[2] = fast;
    });
    public static final Ivp VAN_DER_POL = new Ivp("van der Pol", 2000, vector(2, 0), (t, x, v) -> {
        v[0] = x[1];
        v[1] = 1000 * x[1] * (1 - x[0] * x[0]) - x[0];
    });

    private Systems() {
    }

    /** The limit cycle's exact solution. */
    public static double[] onCycle(double t) {
        return vector(Math.cos(t - Math.PI / 4), Math.sin(t - Math.PI / 4));
    }

    /** u_t = viscosity u_xx - steepening u u_x on (0, 1), by central differences, from one arch of a sine. */
    public static Ivp burgers(int size, double viscosity, double steepening, double end) {
        double cells = size + 1;
        return new Ivp(steepening == 0 ? "heat" : "Burgers", end,
                Ivp.tabulate(size, i -> Math.sin(Math.PI * (i + 1) / cells)), (t, u, v) -> {
                    for (int i = 0; i < size; i++) {
                        double west = i > 0 ? u[i - 1] : 0;
                        double east = i + 1 < size ? u[i + 1] : 0;
                        v[i] = cells * (viscosity * cells * (west + east - 2 * u[i])
                                - steepening * (east - west) * (east + west) / 4);
                    }
                });
    }

    /** A chain of coupled pendulums, with two equations each. It is not stiff at any size. */
    public static Ivp pendulumChain(int size) {
        return new Ivp("pendulum chain", 5, Ivp.tabulate(size, i -> Math.sin(0.7 * i)), (t, x, v) -> {
            for (int i = 0; i < size; i += 2) {
                v[i] = x[i + 1];
                v[i + 1] = (x[(i + 2) % size] - x[i]) / 10 - Math.sin(x[i]);
            }
        });
    }

    private static void gravity(double t, double[] x, double[] v) {
        int axes = x.length / 2;
        double square = 0;
        for (int i = 0; i < axes; i++) {
            square += x[i] * x[i];
        }
        double pull = -1 / (square * Math.sqrt(square));
        for (int i = 0; i < axes; i++) {
            v[i] = x[axes + i];
            v[axes + i] = pull * x[i];
        }
    }

    private static void pleiades(double t, double[] x, double[] v) {
        Arrays.setAll(v, i -> i < 14 ? x[14 + i] : 0);
        for (int a = 0; a < 7; a++) {
            for (int b = 0; b < a; b++) {
                double east = x[b] - x[a];
                double north = x[7 + b] - x[7 + a];
                double square = east * east + north * north;
                double force = 1 / (square * Math.sqrt(square));
                v[14 + a] += (b + 1) * force * east;
                v[21 + a] += (b + 1) * force * north;
                v[14 + b] -= (a + 1) * force * east;
                v[21 + b] -= (a + 1) * force * north;
            }
        }
    }
}
