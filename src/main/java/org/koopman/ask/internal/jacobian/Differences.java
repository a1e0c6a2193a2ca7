package org.koopman.ask.internal.jacobian;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.linear.Vectors;
import org.koopman.ask.internal.options.Settings;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.step.Position;

/** Calls of the equations at small distances from one point: the nodes across a tube. */
final class Differences {
    /** Takes the change of the derivative that one group of components has caused. */
    @FunctionalInterface
    interface Sink {
        void accept(int group, double[] response);
    }

    /**
     * An increment is this share of the component's size. The usual 1e-8 would leave noise that spoils conservation
     * laws, where truncation only changes the rates a little. At a kink, it is made smaller by the next factor.
     */
    private static final double SHARE = 1e-6;
    private static final double FINE = 1e-3;
    /** A component counts as zero below this share of its tolerance. With none, it gets this share of the state. */
    private static final double VANISHING = 1e-13;
    /** The search for a pattern goes this share of a component's size away, so that round-off hides no entry. */
    private static final double SEARCH_SHARE = 1e-3;

    private final Field field;
    private final Settings settings;
    private final double[] start;
    private final int size;
    private final double[] state;
    private final double[] rate;
    private final double[] increments;
    /** The increment that each component would get if it were zero. */
    private final double[] floors;
    private final SplittableRandom random = new SplittableRandom(0);
    private double[][] points;
    private double[][] responses;
    private double[] times = new double[1];
    private double time;
    private boolean fine;
    private boolean floored;

    /** Differences in the first so many components. */
    Differences(Field field, Settings settings, Position position, int size) {
        this.field = field;
        this.settings = settings;
        start = position.state;
        this.size = size;
        state = new double[start.length];
        rate = new double[state.length];
        increments = new double[size];
        floors = new double[size];
        points = Vectors.matrix(1, state.length);
        responses = Vectors.matrix(1, state.length);
    }

    int size() {
        return size;
    }

    /** Centers on a point of the coming step, at which the equations have been called. */
    void center(double when, double[] point, double[] derivative) {
        time = when;
        Vectors.copy(point, state);
        Vectors.copy(derivative, rate);
        sizeIncrements(SHARE, 1);
    }

    /** Changes between the usual increments and far smaller ones, which reach across no kink but bear less noise. */
    void changeIncrements() {
        fine = !fine;
    }

    /** Sets whether every component gets at least the increment of a zero. */
    void setFloored(boolean floor) {
        floored = floor;
        fine &= !floor;
    }

    /** The increments are positive, since domains tend to end at zero. */
    private void sizeIncrements(double share, double zeroScales) {
        Tolerance tolerance = settings.tolerance();
        double largest = 0;
        for (int i = 0; i < state.length; i++) {
            largest = max(max(Math.abs(state[i]), Math.abs(start[i])), largest);
        }
        largest = largest > 0 ? largest : 1;
        for (int i = 0; i < size; i++) {
            double typical = Math.abs(state[i]) + Math.abs(state[i] - start[i]);
            double scale = i < tolerance.dimension() ? tolerance.scale(i, typical) : 0;
            double own = scale > Tolerance.NO_SCALE ? scale : VANISHING * largest;
            double zero = min(zeroScales * own, SHARE * largest);
            double increment = share * typical;
            boolean vanishing = typical < VANISHING * zero || (zeroScales > 1 || floored) && increment < zero;
            floors[i] = zero;
            increments[i] = state[i] + (vanishing ? zero : increment) * (fine && zeroScales == 1 ? FINE : 1) - state[i];
        }
    }

    /**
     * Moves the center a little, at random, and lengthens the increments. Entries that vanish only with some component
     * then show. If that leaves the domain, the center stays.
     */
    void displace() {
        sizeIncrements(SEARCH_SHARE, 1 / SEARCH_SHARE);
        double[] point = points[0];
        System.arraycopy(state, 0, point, 0, state.length);
        for (int i = 0; i < size; i++) {
            point[i] += increments[i] * (1 + random.nextDouble());
        }
        if (field.trial(Purpose.JACOBIAN, time, point, responses[0])) {
            System.arraycopy(point, 0, state, 0, state.length);
            System.arraycopy(responses[0], 0, rate, 0, state.length);
        } else {
            sizeIncrements(SHARE, 1);
        }
    }

    double increment(int component) {
        return increments[component];
    }

    double floor(int component) {
        return floors[component];
    }

    /** Whether a component's increment is far below the one that it would get if it were zero. */
    boolean isTrace(int component) {
        return 2 * increments[component] < FINE * floors[component];
    }

    /** Whether a component is zero at the center, and is not being made. */
    boolean isAbsent(int component) {
        return state[component] == 0 && rate[component] == 0;
    }

    /** Raises each group of components in turn by their increments. It stops once the sink has had enough. */
    void probe(int[][] groups, Sink sink, BooleanSupplier enough) {
        int width = field.isBatched() ? Math.min(Math.min(groups.length, Field.BLOCK), field.width()) : 1;
        if (points.length < width) {
            points = Vectors.matrix(width, state.length);
            responses = Vectors.matrix(width, state.length);
            times = new double[width];
        }
        Arrays.fill(times, time);
        for (int first = 0; first < groups.length && !enough.getAsBoolean(); first += width) {
            int count = Math.min(width, groups.length - first);
            for (int k = 0; k < count; k++) {
                raise(groups[first + k], 1, points[k]);
            }
            boolean inside = field.trials(Purpose.JACOBIAN, times, points, responses, 0, count);
            for (int k = 0; k < count; k++) {
                if (inside) {
                    Vectors.step(responses[k], -1, rate, responses[k]);
                } else {
                    Arrays.fill(responses[k], 0);
                    probeNearEdge(groups[first + k], responses[k]);
                }
                sink.accept(first + k, responses[k]);
            }
        }
    }

    /** The same for all groups. */
    void probe(int[][] groups, Sink sink) {
        probe(groups, sink, () -> false);
    }

    /** Writes the full Jacobian row by row, from one call for each column. */
    void writeColumns(double[] values) {
        if (field.isBatched()) {
            int[][] singles = new int[size][];
            Arrays.setAll(singles, j -> new int[] {j});
            probe(singles, (j, response) -> writeColumn(j, response, values));
            return;
        }
        double[] point = points[0];
        double[] response = responses[0];
        for (int j = 0; j < size; j++) {
            Vectors.copy(state, point);
            point[j] += increments[j];
            if (field.trial(Purpose.JACOBIAN, time, point, response)) {
                Vectors.step(response, -1, rate, response);
            } else {
                Arrays.fill(response, 0);
                probeNearEdge(new int[] {j}, response);
            }
            writeColumn(j, response, values);
        }
    }

    private void writeColumn(int j, double[] response, double[] values) {
        double inverse = 1 / increments[j];
        for (int i = 0; i < size; i++) {
            values[i * size + j] = response[i] == 0 ? 0 : response[i] * inverse;
        }
    }

    private void raise(int[] group, int side, double[] point) {
        System.arraycopy(state, 0, point, 0, state.length);
        for (int j : group) {
            point[j] += side * increments[j];
        }
    }

    /** Some point lay outside the domain. Adds the response of a group from either side, or else of its halves. */
    private void probeNearEdge(int[] group, double[] sum) {
        double[] response = new double[state.length];
        for (int side = 1; side >= -1; side -= 2) {
            raise(group, side, points[0]);
            if (field.trial(Purpose.JACOBIAN, time, points[0], response)) {
                Vectors.step(response, -1, rate, response);
                Vectors.step(sum, side, response, sum);
                return;
            }
        }
        if (group.length > 1) {
            probeNearEdge(Arrays.copyOf(group, group.length / 2), sum);
            probeNearEdge(Arrays.copyOfRange(group, group.length / 2, group.length), sum);
        }
    }

    /** Writes a random direction of about the increments' size. */
    void randomDirection(double[] direction) {
        for (int i = 0; i < size; i++) {
            direction[i] = increments[i] * (1 + random.nextDouble());
        }
    }

    /** The largest component of a direction, in increments. */
    double length(double[] direction) {
        double largest = 0;
        for (int i = 0; i < size; i++) {
            double share = Math.abs(direction[i]) / increments[i];
            largest = share <= largest ? largest : share;
        }
        return largest;
    }

    /** Writes the change of the derivative along a direction, and tells whether either side lies in the domain. */
    boolean respond(double[] direction, double scale, double[] response) {
        for (int side = 1; side >= -1; side -= 2) {
            System.arraycopy(state, 0, points[0], 0, state.length);
            Vectors.addScaled(side * scale, direction, points[0], 0, direction.length);
            if (field.trial(Purpose.JACOBIAN, time, points[0], responses[0])) {
                double factor = side / scale;
                for (int i = 0; i < response.length; i++) {
                    response[i] = factor * (responses[0][i] - rate[i]);
                }
                return true;
            }
        }
        return false;
    }

    /** The equations' own Jacobian at the center, or null. */
    double[][] provided() {
        return field.jacobian(time, state, rate);
    }
}
