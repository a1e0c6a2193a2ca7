package org.koopman.ask.examples;

import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.hipparchus.geometry.euclidean.threed.Vector3D;
import org.hipparchus.ode.ODEIntegrator;
import org.koopman.ask.FlowMap;
import org.koopman.ask.hipparchus.AskIntegrator;
import org.orekit.attitudes.FrameAlignedProvider;
import org.orekit.forces.ForceModel;
import org.orekit.forces.gravity.J2OnlyPerturbation;
import org.orekit.forces.maneuvers.ImpulseManeuver;
import org.orekit.frames.Frame;
import org.orekit.frames.FramesFactory;
import org.orekit.orbits.CartesianOrbit;
import org.orekit.orbits.OrbitType;
import org.orekit.propagation.SpacecraftState;
import org.orekit.propagation.ToleranceProvider;
import org.orekit.propagation.events.DateDetector;
import org.orekit.propagation.numerical.NumericalPropagator;
import org.orekit.time.AbsoluteDate;
import org.orekit.utils.Constants;
import org.orekit.utils.PVCoordinates;

/** An Orekit orbit with a maneuver and an uncertain start, carried to 100,000 members by one flow map. */
public final class OrekitCloud {
    public static final Frame FRAME = FramesFactory.getGCRF();
    public static final AbsoluteDate EPOCH = AbsoluteDate.ARBITRARY_EPOCH;
    public static final double MU = Constants.WGS84_EARTH_MU;
    public static final ForceModel FLATTENING = new J2OnlyPerturbation(MU, Constants.WGS84_EARTH_EQUATORIAL_RADIUS,
            1.08263e-3, FRAME);
    /** The mean start in m and m/s, and its covariance. */
    public static final double[] MEAN = {7e6, 0, 0, 0, 5000, 5700};
    public static final double[][] COVARIANCE = {
        {4e4, 1e4, 0, 0, -10, 0}, {1e4, 9e4, 0, -30, 0, 0}, {0, 0, 4e4, 0, 0, 5},
        {0, -30, 0, 0.04, 0, 0}, {-10, 0, 0, 0, 0.04, 0.01}, {0, 0, 5, 0, 0.01, 0.04}};
    /** The maneuver's change of velocity and its time, and the final time. */
    public static final Vector3D KICK = new Vector3D(0, 6, 8);
    public static final double KICK_TIME = 30_000;
    public static final double END = Constants.JULIAN_DAY;

    private OrekitCloud() {
    }

    private static CartesianOrbit orbit(double[] y) {
        PVCoordinates start = new PVCoordinates(new Vector3D(y[0], y[1], y[2]), new Vector3D(y[3], y[4], y[5]));
        return new CartesianOrbit(start, FRAME, EPOCH, MU);
    }

    /** The program: the first position and velocity in, and the final position out. */
    public static double[] fly(double[] start, BiFunction<double[], double[], ODEIntegrator> method, double meters) {
        double[][] tolerances = tolerances(meters);
        NumericalPropagator propagator = new NumericalPropagator(method.apply(tolerances[0], tolerances[1]));
        propagator.setInitialState(new SpacecraftState(orbit(start)));
        propagator.addForceModel(FLATTENING);
        propagator.addEventDetector(new ImpulseManeuver(new DateDetector(EPOCH.shiftedBy(KICK_TIME)),
                new FrameAlignedProvider(FRAME), KICK, 300));
        return propagator.propagate(EPOCH.shiftedBy(END)).getPosition().toArray();
    }

    /** Orekit's absolute and relative tolerances for an error in the position. */
    public static double[][] tolerances(double meters) {
        return ToleranceProvider.getDefaultToleranceProvider(meters).getTolerances(orbit(MEAN), OrbitType.EQUINOCTIAL);
    }

    /** A map that is good to 1 m, of a program that is far better. Each run has a propagator of its own. */
    public static FlowMap build(Executor executor) {
        UnaryOperator<double[]> program = x -> fly(x, (abs, rel) -> new AskIntegrator(0, 1000, abs, rel), 1e-4);
        return FlowMap.gaussianBuilder(program, MEAN, COVARIANCE, 1, 0).executor(executor).build();
    }

    /** The starts of the members. */
    public static double[][] draw(int members) {
        return new MultivariateNormalDistribution(new Well19937c(1), MEAN, COVARIANCE).sample(members);
    }

    public static void main(String[] args) {
        FlowMap map = build(ForkJoinPool.commonPool());
        RealMatrix jacobian = MatrixUtils.createRealMatrix(map.getJacobian(MEAN));
        print("linear", jacobian.multiply(MatrixUtils.createRealMatrix(COVARIANCE)).multiply(jacobian.transpose()));
        print("moments", MatrixUtils.createRealMatrix(map.getCovariance()));
        print("members", new Covariance(map.applyAll(draw(100_000))).getCovarianceMatrix());
    }

    private static void print(String name, RealMatrix covariance) {
        double[] variances = new EigenDecomposition(covariance).getRealEigenvalues();
        System.out.printf("%s: standard deviations of %.0f, %.2f and %.2f km along the principal axes%n", name,
                Math.sqrt(variances[0]) / 1e3, Math.sqrt(variances[1]) / 1e3, Math.sqrt(variances[2]) / 1e3);
    }
}
