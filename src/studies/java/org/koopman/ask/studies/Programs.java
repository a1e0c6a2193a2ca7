package org.koopman.ask.studies;

import static org.koopman.ask.support.Ivp.vector;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.apache.commons.math3.stat.StatUtils;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Steps;
import org.koopman.ask.support.Systems;

/** Workloads that use an integrator as real programs do. Both integrators get the same arguments. */
enum Programs {
    /** As in the likelihood of a tree: short spans, backwards, each from a state of its own. */
    BRANCHES("a new integrator for each of 200 short spans", 1e-7) {
        @Override
        double[] run(Host host) {
            Ivp branching = Ivp.of(0, new double[4], (t, p, v) -> Arrays.setAll(v,
                    i -> (2.5 - (i < 2 ? 1.8 : 3.6) * p[i % 2]) * p[i] - (i < 2 ? 0.6 : 0) + 0.3 * (p[i] - p[i ^ 1])));
            Random random = new Random(1);
            return Ivp.tabulate(200, k -> host.advance(host.integrator(1), branching, 0.5 * random.nextDouble(),
                    vector(0.6, 0.6, 0.2 * random.nextDouble(), 0), 0)[2]);
        }
    },
    OUTBREAK("an epidemic with an event, stored and read 1000 times", 1e-5) {
        @Override
        double[] run(Host host) {
            FirstOrderIntegrator integrator = host.integrator(100);
            ContinuousOutputModel model = new ContinuousOutputModel();
            integrator.addStepHandler(model);
            integrator.addEventHandler(new Event((t, y) -> y[1] - 0.5, Action.STOP), 1, 1e-3, 100);
            host.advance(integrator, Ivp.of(0, new double[2], (t, y, v) -> {
                v[0] = -1.5e-4 * y[0] * y[1];
                v[1] = -v[0] - y[1] / 4;
            }), 0, vector(5000, 1), 500);
            return Ivp.tabulate(1000, k -> {
                model.setInterpolatedTime(k / 25.0);
                return model.getInterpolatedState()[1];
            });
        }
    },
    DOSES("12 compartments with fast binding and a daily dose", 1e-9) {
        @Override
        double[] run(Host host) {
            Ivp body = Ivp.of(0, new double[12], (t, c, v) -> {
                Arrays.setAll(v, i -> i < 10 ? ((i > 0 ? c[i - 1] : c[9] / 3) - c[i]) / (1 + i) : -c[i] / 50);
                for (int i = 10; i < 12; i++) {
                    double binding = 40 * (c[i - 8] / (1 + c[i - 8]) - c[i]);
                    v[i] += binding;
                    v[i - 8] -= binding;
                }
            });
            double[] c = new double[12];
            for (int day = 0; day < 5; day++) {
                c[0] += 1;
                host.advance(host.integrator(100), body, 24 * day, c, 24 * day + 24);
            }
            return c;
        }
    },
    SWITCHES("rates that switch with no event, run to 20 times", 1e-10) {
        @Override
        double[] run(Host host) {
            FirstOrderIntegrator integrator = host.integrator(100);
            Ivp pools = Ivp.of(0, new double[2], (t, y, v) -> {
                v[0] = (t < 12 ? 2 : 0.1) - y[0] / 9;
                v[1] = y[0] / 9 - (t < 47 ? 0.002 : 0.03) * y[1];
            });
            return Ivp.tabulate(20, k -> host.advance(integrator, pools, 0, vector(5, 5), 7 * k + 7)[1]);
        }
    },
    NETWORK("60 neurons that settle", 1e-5) {
        @Override
        double[] run(Host host) {
            Ivp network = Ivp.of(0, new double[60], (t, y, v) -> Arrays.setAll(v,
                    i -> 1 / (1 + Math.exp(2 * y[(7 * i + 1) % 60] - 3 * y[(11 * i + 5) % 60])) - y[i]));
            return host.advance(host.integrator(100), network, 0, new Random(2).doubles(60).toArray(), 100);
        }
    },
    RULE("reactions with a rule that sets the state after each of 100 calls", 1e-7) {
        @Override
        double[] run(Host host) {
            FirstOrderIntegrator integrator = host.integrator(0.1);
            Ivp enzyme = Ivp.of(0, new double[5], (t, c, v) -> {
                v[3] = 0.4 * c[2];
                v[0] = 0.2 * c[2] - c[0] * c[1];
                v[1] = v[0] + v[3];
                v[2] = -v[1];
            });
            double[] c = {2, 0.5, 0, 0, 0};
            for (int k = 0; k < 100; k++) {
                host.advance(integrator, enzyme, k / 10.0, c, (k + 1) / 10.0);
                c[4] = c[0] + c[2];
            }
            return c;
        }
    },
    MECHANISM("three coupled pendulums, with every step read", 1e-4) {
        @Override
        double[] run(Host host) {
            FirstOrderIntegrator integrator = host.integrator(100);
            Steps.onEach(integrator, (step, last) -> step.getInterpolatedState());
            Ivp chain = Systems.pendulumChain(6);
            return host.advance(integrator, chain, 0, chain.start(), 60);
        }
    };

    private final String label;
    private final double tolerance;

    /** Makes a program's integrators, and counts their calls. */
    static final class Host {
        private final DoubleFunction<FirstOrderIntegrator> method;
        private double calls;

        Host(boolean ours, double tolerance) {
            method = step -> ours ? new AskIntegrator(0, step, tolerance, tolerance)
                    : new DormandPrince853Integrator(0, step, tolerance, tolerance);
        }

        FirstOrderIntegrator integrator(double maxStep) {
            return method.apply(maxStep);
        }

        double[] advance(FirstOrderIntegrator integrator, Ivp problem, double from, double[] state, double to) {
            integrator.integrate(problem.equations(), from, state, to, state);
            calls += integrator.getEvaluations();
            return state;
        }
    }

    Programs(String label, double tolerance) {
        this.label = label;
        this.tolerance = tolerance;
    }

    /** The program's results. */
    abstract double[] run(Host host);

    /** Calls and time are ratios to DP853, and errors are in tolerances. */
    static Table compare() {
        Table table = null;
        // The first passes warm up the JIT.
        for (int pass = 0; pass < 4; pass++) {
            table = new Table("program", "tolerance", "calls", "time", "error", "error of DP853");
            for (Programs program : values()) {
                program.compare(table);
            }
        }
        return table;
    }

    private void compare(Table table) {
        double[] exact = run(new Host(false, 1e-14));
        Host ours = new Host(true, tolerance);
        Host peer = new Host(false, tolerance);
        double error = Near.distance(run(ours), exact) / tolerance;
        double peerError = Near.distance(run(peer), exact) / tolerance;
        double[] ratios = Ivp.tabulate(15, turn -> Stopwatch.fastest(0.03, () -> run(new Host(true, tolerance)))
                / Stopwatch.fastest(0.03, () -> run(new Host(false, tolerance))));
        table.add(label, tolerance, ours.calls / peer.calls, StatUtils.percentile(ratios, 50), error, peerError);
    }
}
