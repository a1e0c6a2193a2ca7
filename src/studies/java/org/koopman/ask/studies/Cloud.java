package org.koopman.ask.studies;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.hipparchus.analysis.differentiation.DSFactory;
import org.hipparchus.analysis.differentiation.DerivativeStructure;
import org.hipparchus.geometry.euclidean.threed.FieldVector3D;
import org.hipparchus.geometry.euclidean.threed.Vector3D;
import org.hipparchus.ode.nonstiff.DormandPrince853FieldIntegrator;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.koopman.ask.FlowMap;
import org.koopman.ask.examples.OrekitCloud;
import org.koopman.ask.support.Ivp;
import org.orekit.orbits.FieldCartesianOrbit;
import org.orekit.propagation.FieldSpacecraftState;
import org.orekit.propagation.numerical.FieldNumericalPropagator;
import org.orekit.time.FieldAbsoluteDate;
import org.orekit.utils.FieldPVCoordinates;

/** The members of {@link OrekitCloud} by a flow map, by plain Monte Carlo and by Orekit's Taylor algebra. */
final class Cloud {
    private static final int MEMBERS = 100_000;
    /** Errors are the worst over so many members, and Monte Carlo's time is scaled up from them. */
    private static final int SAMPLED = 300;
    private static final int PLOTTED = 1500;
    private static final int HIGHEST_ORDER = 8;

    private final double[][] inputs = OrekitCloud.draw(MEMBERS);
    private final double[][] exact = monteCarlo(1e-5);

    private Cloud() {
    }

    /** Each rival gets the loosest setting at which its error is no larger than the map's. All use one thread. */
    static void run(Path folder) throws IOException {
        Cloud cloud = new Cloud();
        FlowMap map = OrekitCloud.build(null);
        double error = cloud.error(map.applyAll(cloud.inputs));
        double meters = 100;
        while (cloud.error(cloud.monteCarlo(meters)) > error) {
            meters /= 2;
        }
        int order = 1;
        while (order < HIGHEST_ORDER && cloud.error(cloud.apply(expand(order, meters / 2), SAMPLED)) > error) {
            order++;
        }
        cloud.compare(map, meters, order).printAndSave(folder, "cloud-times");
        cloud.plot(map).save(folder, "cloud");
    }

    private Table compare(FlowMap map, double meters, int order) {
        double unit = Stopwatch.fastest(5, () -> monteCarlo(meters)) * MEMBERS / SAMPLED;
        Table table = new Table("method", "worst error in m", "time to build over Monte Carlo's", "whole time");
        table.add("Monte Carlo", error(monteCarlo(meters)), 0.0, 1.0);
        double build = Stopwatch.fastest(5, () -> OrekitCloud.build(null));
        table.add("flow map", error(map.applyAll(inputs)), build / unit,
                (build + Stopwatch.fastest(2, () -> map.applyAll(inputs))) / unit);
        DerivativeStructure[] taylor = expand(order, meters / 2);
        build = Stopwatch.fastest(5, () -> expand(order, meters / 2));
        table.add("Taylor map of order " + order, error(apply(taylor, SAMPLED)), build / unit,
                (build + Stopwatch.fastest(2, () -> apply(taylor, MEMBERS))) / unit);
        return table;
    }

    private double error(double[][] positions) {
        return IntStream.range(0, SAMPLED).mapToDouble(k -> new Vector3D(positions[k]).distance(new Vector3D(exact[k])))
                .max().orElse(0);
    }

    private double[][] monteCarlo(double meters) {
        return Arrays.stream(inputs).limit(SAMPLED)
                .map(x -> OrekitCloud.fly(x, (abs, rel) -> new DormandPrince853Integrator(0, 1000, abs, rel), meters))
                .toArray(double[][]::new);
    }

    private static double[] offset(double[] start) {
        return Ivp.tabulate(6, i -> start[i] - OrekitCloud.MEAN[i]);
    }

    private double[][] apply(DerivativeStructure[] taylor, int members) {
        return Arrays.stream(inputs).limit(members).map(Cloud::offset)
                .map(x -> Ivp.tabulate(3, i -> taylor[i].taylor(x))).toArray(double[][]::new);
    }

    /** The final position as a Taylor polynomial in the inputs. */
    private static DerivativeStructure[] expand(int order, double meters) {
        DSFactory factory = new DSFactory(6, order);
        DerivativeStructure[] y = new DerivativeStructure[6];
        Arrays.setAll(y, i -> factory.variable(i, OrekitCloud.MEAN[i]));
        FieldPVCoordinates<DerivativeStructure> state = leg(new FieldPVCoordinates<>(
                new FieldVector3D<>(y[0], y[1], y[2]), new FieldVector3D<>(y[3], y[4], y[5])), 0,
                OrekitCloud.KICK_TIME, meters);
        state = new FieldPVCoordinates<>(state.getPosition(), state.getVelocity().add(OrekitCloud.KICK));
        return leg(state, OrekitCloud.KICK_TIME, OrekitCloud.END, meters).getPosition().toArray();
    }

    private static FieldPVCoordinates<DerivativeStructure> leg(FieldPVCoordinates<DerivativeStructure> start,
                                                               double from, double to, double meters) {
        DerivativeStructure zero = start.getPosition().getX().getField().getZero();
        double[][] tolerances = OrekitCloud.tolerances(meters);
        FieldNumericalPropagator<DerivativeStructure> propagator = new FieldNumericalPropagator<>(zero.getField(),
                new DormandPrince853FieldIntegrator<>(zero.getField(), 0, 1000, tolerances[0], tolerances[1]));
        FieldAbsoluteDate<DerivativeStructure> epoch = new FieldAbsoluteDate<>(zero.getField(), OrekitCloud.EPOCH);
        propagator.setInitialState(new FieldSpacecraftState<>(new FieldCartesianOrbit<>(start, OrekitCloud.FRAME,
                epoch.shiftedBy(from), zero.add(OrekitCloud.MU))));
        propagator.addForceModel(OrekitCloud.FLATTENING);
        return propagator.propagate(epoch.shiftedBy(to)).getPVCoordinates();
    }

    /** The members in the orbit's plane, as the map has them and as its Jacobian alone would. */
    private Figure plot(FlowMap map) {
        Vector3D center = new Vector3D(map.apply(OrekitCloud.MEAN));
        Vector3D up = center.normalize();
        RealMatrix jacobian = MatrixUtils.createRealMatrix(map.getJacobian(OrekitCloud.MEAN));
        // A higher start mostly moves the end along the track.
        Vector3D along = new Vector3D(jacobian.getColumn(0)).crossProduct(up).crossProduct(up).normalize();
        Figure figure = new Figure(1);
        figure.panel("An orbit's uncertainty after a day", "along the track, km", "upwards, km", Figure.Scale.LINEAR);
        for (boolean linear : new boolean[] {true, false}) {
            String name = linear ? "linear" : "flow map";
            figure.curve(name, Arrays.stream(inputs).limit(PLOTTED)
                    .map(x -> linear ? new Vector3D(jacobian.operate(offset(x)))
                            : new Vector3D(map.apply(x)).subtract(center))
                    .map(offset -> Ivp.vector(offset.dotProduct(along) / 1e3, offset.dotProduct(up) / 1e3))
                    .collect(Collectors.toList()));
            figure.dropLine(name);
        }
        return figure;
    }
}
