package org.koopman.ask.studies;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.hipparchus.geometry.euclidean.threed.Vector3D;
import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.koopman.ask.hipparchus.AskIntegrator;
import org.koopman.ask.support.Ivp;
import org.orekit.forces.ForceModel;
import org.orekit.frames.FramesFactory;
import org.orekit.orbits.KeplerianOrbit;
import org.orekit.orbits.Orbit;
import org.orekit.orbits.OrbitType;
import org.orekit.orbits.PositionAngleType;
import org.orekit.propagation.SpacecraftState;
import org.orekit.propagation.ToleranceProvider;
import org.orekit.propagation.numerical.NumericalPropagator;

/** Orekit's propagator in a 20 by 20 gravity field, with our integrator and with Hipparchus's DP853. */
final class Orbits {
    /** The position tolerances, from 1 m to 0.01 mm. */
    private static final double[] METERS = Ivp.tabulate(16, k -> Math.pow(10, -k / 3.0));
    private static final double DAY = 86_400;
    private static final ForceModel GRAVITY = EarthModel.gravity();

    private final Orbit orbit;
    private final OrbitType type;
    private final double span;

    private Orbits(double axis, double eccentricity, double inclination, OrbitType type, double days) {
        orbit = new KeplerianOrbit(axis, eccentricity, inclination, 0.7, 2, 0.3, PositionAngleType.TRUE,
                FramesFactory.getGCRF(), EarthModel.EPOCH, EarthModel.MU);
        this.type = type;
        span = days * DAY;
    }

    /** All columns are ratios to DP853. */
    static Table run() {
        Table table = new Table("orbit", "elements", "calls at equal error", "time at equal error",
                "calls at equal tolerance", "error at equal tolerance");
        for (OrbitType type : Arrays.asList(OrbitType.CARTESIAN, OrbitType.EQUINOCTIAL)) {
            // The first comparison warms up the JIT.
            new Orbits(7e6, 0.001, 1.7, type, 1).compare("low", new Table());
            new Orbits(7e6, 0.001, 1.7, type, 1).compare("low", table);
            new Orbits(2.45e7, 0.73, 0.12, type, 3).compare("transfer", table);
            new Orbits(2.66e7, 0.01, 0.96, type, 7).compare("high", table);
        }
        return table;
    }

    private Vector3D fly(ODEIntegrator integrator) {
        NumericalPropagator propagator = new NumericalPropagator(integrator);
        propagator.setOrbitType(type);
        propagator.setInitialState(new SpacecraftState(orbit));
        propagator.addForceModel(GRAVITY);
        return propagator.propagate(EarthModel.EPOCH.shiftedBy(span)).getPosition();
    }

    private ODEIntegrator integrator(boolean ours, double meters) {
        double[][] tolerances = ToleranceProvider.getDefaultToleranceProvider(meters).getTolerances(orbit, type);
        // With no bound, DP853's stages leave the elliptic orbits that equinoctial elements can hold.
        double maxStep = orbit.getKeplerianPeriod() / 10;
        return ours ? new AskIntegrator(1e-3, maxStep, tolerances[0], tolerances[1])
                : new DormandPrince853Integrator(1e-3, maxStep, tolerances[0], tolerances[1]);
    }

    /** The error, the calls and the seconds of a run. */
    private double[] measure(boolean ours, double meters, Vector3D exact) {
        ODEIntegrator integrator = integrator(ours, meters);
        return Ivp.vector(fly(integrator).distance(exact), integrator.getEvaluations(),
                Stopwatch.fastest(0.05, () -> fly(integrator(ours, meters))));
    }

    private void compare(String name, Table table) {
        Vector3D exact = fly(new DormandPrince853Integrator(1e-6, orbit.getKeplerianPeriod() / 400, 1e-13, 1e-15));
        double[][] ours = new double[METERS.length][];
        double[][] peers = new double[METERS.length][];
        for (int k = 0; k < METERS.length; k++) {
            ours[k] = measure(true, METERS[k], exact);
            peers[k] = measure(false, METERS[k], exact);
        }
        table.add(name, type.name().toLowerCase(Locale.ROOT), atEqualError(ours, peers, 1),
                atEqualError(ours, peers, 2), atEqualTolerance(ours, peers, 1), atEqualTolerance(ours, peers, 0));
    }

    /** Our costs over those on the peer's fitted line, at those of our errors that lie in the peer's range. */
    private static double atEqualError(double[][] ours, double[][] peers, int cost) {
        SimpleRegression line = new SimpleRegression();
        Arrays.stream(peers).forEach(run -> line.addData(Math.log(run[0]), Math.log(run[cost])));
        double least = Arrays.stream(peers).mapToDouble(run -> run[0]).min().orElse(0);
        return StatUtils.geometricMean(Arrays.stream(ours).filter(run -> run[0] >= least)
                .mapToDouble(run -> run[cost] / Math.exp(line.predict(Math.log(run[0])))).toArray());
    }

    private static double atEqualTolerance(double[][] ours, double[][] peers, int column) {
        return StatUtils.geometricMean(IntStream.range(0, ours.length)
                .mapToDouble(k -> ours[k][column] / peers[k][column]).toArray());
    }
}
