package org.koopman.ask.studies;

import java.util.Locale;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Systems;

/** The problems of the benchmarks. */
public enum Workload {
    COSINE(Systems.COSINE),
    LOTKA_VOLTERRA(Systems.LOTKA_VOLTERRA),
    PENDULUM(Systems.PENDULUM),
    LIMIT_CYCLE(Systems.LIMIT_CYCLE),
    KRAICHNAN_ORSZAG(Systems.KRAICHNAN_ORSZAG),
    LORENZ(Systems.LORENZ),
    DUFFING(Systems.DUFFING),
    KEPLER(Systems.KEPLER),
    PLEIADES(Systems.PLEIADES),
    HIRES(Systems.HIRES),
    BURGERS(Systems.burgers(100, 0.05, 1, 2)),
    CHAIN_5000(Systems.pendulumChain(5000)),
    CHAIN_50000(Systems.pendulumChain(50_000)),
    LONG_PENDULUM(Systems.PENDULUM.until(20_000)),
    ONE_TICK(Systems.LOTKA_VOLTERRA.until(0.01));

    final Ivp problem;

    Workload(Ivp problem) {
        this.problem = problem;
    }

    /** The options for boxes must be able to matter, and one tick is too short for Adams to start. */
    boolean suits(Contender contender) {
        if (contender == Contender.ASK_AUTONOMOUS || contender == Contender.ASK_COSTLY) {
            return problem.dimension() <= 3 && this != DUFFING;
        }
        return contender != Contender.ADAMS || this != ONE_TICK;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
