package org.koopman.ask.examples;

import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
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
    /** The mean start in m and m/s, and the Cholesky factor of its covariance. */
    public static final RealVector MEAN = new ArrayRealVector(new double[] {7e6, 0, 0, 0, 5000, 5700});
    public static final RealMatrix FACTOR = new CholeskyDecomposition(MatrixUtils.createRealMatrix(new double[][] {
        {4e4, 1e4, 0, 0, -10, 0}, {1e4, 9e4, 0, -30, 0, 0}, {0, 0, 4e4, 0, 0, 5},
        {0, -30, 0, 0.04, 0, 0}, {-10, 0, 0, 0, 0.04, 0.01}, {0, 0, 5, 0, 0.01, 0.04}})).getL();
    /** The maneuver's change of velocity and its time, and the final time. */
    public static final Vector3D KICK = new Vector3D(0, 6, 8);
    public static final double KICK_TIME = 30_000;
    public static final double END = Constants.JULIAN_DAY;
    /** The region, in standard deviations. One member in four million lies outside it. */
    private static final double SIGMAS = 5.5;

    private OrekitCloud() {
    }

    /** The program: six independent standard normal numbers in, and the final position out. */
    public static double[] fly(double[] normal, BiFunction<double[], double[], ODEIntegrator> method, double meters) {
        double[] y = MEAN.add(FACTOR.operate(new ArrayRealVector(normal))).toArray();
        PVCoordinates start = new PVCoordinates(new Vector3D(y[0], y[1], y[2]), new Vector3D(y[3], y[4], y[5]));
        double[][] tolerances = tolerances(meters);
        NumericalPropagator propagator = new NumericalPropagator(method.apply(tolerances[0], tolerances[1]));
        propagator.setInitialState(new SpacecraftState(new CartesianOrbit(start, FRAME, EPOCH, MU)));
        propagator.addForceModel(FLATTENING);
        propagator.addEventDetector(new ImpulseManeuver(new DateDetector(EPOCH.shiftedBy(KICK_TIME)),
                new FrameAlignedProvider(FRAME), KICK, 300));
        return propagator.propagate(EPOCH.shiftedBy(END)).getPosition().toArray();
    }

    /** Orekit's absolute and relative tolerances for an error in the position. */
    public static double[][] tolerances(double meters) {
        double[] y = MEAN.toArray();
        PVCoordinates mean = new PVCoordinates(new Vector3D(y[0], y[1], y[2]), new Vector3D(y[3], y[4], y[5]));
        return ToleranceProvider.getDefaultToleranceProvider(meters)
                .getTolerances(new CartesianOrbit(mean, FRAME, EPOCH, MU), OrbitType.EQUINOCTIAL);
    }

    /** A map that is good to 10 m, of a program that is far better. Each run has a propagator of its own. */
    public static FlowMap build(Executor executor) {
        double[] upper = new double[6];
        Arrays.fill(upper, SIGMAS);
        double[] lower = Arrays.stream(upper).map(x -> -x).toArray();
        UnaryOperator<double[]> program = x -> fly(x, (abs, rel) -> new AskIntegrator(0, 1000, abs, rel), 1e-3);
        return FlowMap.builder(program, lower, upper, 10, 0).executor(executor).build();
    }

    /** The inputs of the members. */
    public static double[][] draw(int members) {
        Random random = new Random(1);
        double[][] normal = new double[members][6];
        for (double[] member : normal) {
            Arrays.setAll(member, i -> random.nextGaussian());
        }
        return normal;
    }

    public static void main(String[] args) {
        FlowMap map = build(ForkJoinPool.commonPool());
        double[][] cloud = map.applyAll(draw(100_000));

        // The inputs have the identity as their covariance.
        RealMatrix jacobian = MatrixUtils.createRealMatrix(map.getJacobian(new double[6]));
        print("linear", jacobian.multiply(jacobian.transpose()));
        print("members", new Covariance(cloud).getCovarianceMatrix());
    }

    private static void print(String name, RealMatrix covariance) {
        double[] variances = new EigenDecomposition(covariance).getRealEigenvalues();
        System.out.printf("%s: standard deviations of %.0f, %.2f and %.2f km along the principal axes%n", name,
                Math.sqrt(variances[0]) / 1e3, Math.sqrt(variances[1]) / 1e3, Math.sqrt(variances[2]) / 1e3);
    }
}
