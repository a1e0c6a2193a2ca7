package org.koopman.ask.internal.spectral;

import static org.koopman.ask.internal.spectral.Residual.hypot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Tests a fit of normal variables by its root mean square error. Random draws test the bulk, and {@link Ray}s the
 * tails: along each axis, along the outputs' gradients, where floors and caps act, in scattered directions, and towards
 * the largest errors that those have shown. The error is the largest that any of these kinds finds.
 */
public final class NormalProbes extends Probes {
    /** The rays reach at least this far, past which lie three members in a million, and at most the next distance. */
    private static final double LEAST_REACH = 4.5;
    private static final double MOST_REACH = 7.5;
    /** Between those, they reach as far as a jump by so many times an output's deviation would matter. */
    private static final double CLIFF = 10;
    /** A quadrature along a ray is surer than a few random draws, so it counts for this share beside them. */
    private static final double RAY_SHARE = 0.7;
    /** Past so many deviations, a point where the function has no value is left out, and ends nothing. */
    private static final double FAR = 4;
    /** So many lines, of two rays each, at most follow gradients, are scattered, or aim at the largest errors. */
    private static final int GRADIENTS = 6;
    private static final int SCATTERED = 12;
    private static final int AIMED = 2;
    /** The lines beside an axis that has been cut lie so many deviations off it in each other variable, on average. */
    private static final double FLANK = 1.2;
    /** A scattered line is the one of so many random ones that lies farthest from those before it. */
    private static final int CANDIDATES = 4;
    /** A fit with many terms affords more scattered lines: one for so many terms, up to the next number. */
    private static final int TERMS_PER_LINE = 30;
    private static final int MOST_SCATTERED = 200;
    /** A scout is followed inwards only if its slabs could hold this many times the allowed error. */
    private static final double ALARMING = 4;
    /** A slab that holds this share of an error that may fail the test gets a point inside it. */
    private static final double DECISIVE = 0.5;
    /** A line whose cosine with one that is being tested is larger than this would show nothing new. */
    private static final double PARALLEL = 0.97;
    /** Slabs that can hold no more than this share of the allowed error are not sampled. */
    private static final double NEGLIGIBLE = 0.01;

    private final int drawCount;
    private final UnaryOperator<double[]> placement;
    private final double[] suspect;
    private final Random random = new Random(0);
    private final List<Residual> draws = new ArrayList<>();
    /** Rays 2 k and 2 k + 1 lie on axis k, and the oblique ones follow. */
    private final List<Ray> rays = new ArrayList<>();
    /** The scattered rays, most of which get only their outermost point. */
    private final List<Ray> scouts = new ArrayList<>();
    /** How far the rays reach, or 0 before they are laid. */
    private double reach;
    private int scattered;
    private int aimed;
    /** The errors of the latest measurement: at the draws, and in all. */
    private double[] bulk;
    private double[] errors;

    /**
     * Prepares the tests.
     *
     * @param placement turns standard normal values into the fit's variables, each by itself, and 0 into its first node
     * @param suspect standard normal values at which an earlier fit was bad, or zeros
     */
    public NormalProbes(NestedNodes[] nodes, int draws, UnaryOperator<double[]> placement, double[] suspect) {
        super(nodes);
        drawCount = draws;
        this.placement = placement;
        this.suspect = suspect;
    }

    @Override
    public int most(int outputs) {
        return drawCount + (int) tailTests().count();
    }

    private Stream<Residual> tailTests() {
        return Stream.concat(rays.stream(), scouts.stream()).flatMap(ray -> ray.tests().stream());
    }

    @Override
    boolean areSampled() {
        return !draws.isEmpty();
    }

    @Override
    boolean sample(AdaptiveFit.Target target, Interpolant interpolant, Magnitudes magnitudes) {
        double[][] points = new double[drawCount][];
        Arrays.setAll(points, k -> placement.apply(draw()));
        double[][] values = Vectors.matrix(drawCount, interpolant.outputs());
        if (!target.probe(points, values)) {
            return false;
        }
        magnitudes.observeDraws(values);
        for (int k = 0; k < drawCount; k++) {
            draws.add(new Residual(points[k], values[k]));
            draws.get(k).weigh(1.0 / drawCount);
        }
        return true;
    }

    private double[] draw() {
        return IntStream.range(0, dimension).mapToDouble(axis -> random.nextGaussian()).toArray();
    }

    @Override
    void measure(Interpolant interpolant, double[] error) {
        Stream.concat(draws.stream(), tailTests()).forEach(test -> test.update(interpolant));
        bulk = new double[error.length];
        for (int i = 0; i < error.length; i++) {
            for (Residual draw : draws) {
                bulk[i] = hypot(bulk[i], draw.error(i));
            }
            error[i] = Math.max(bulk[i], onAxes(i));
            for (List<Ray> kind : Arrays.asList(rays, scouts)) {
                for (int k = 0; k < kind.size(); k += 2) {
                    error[i] = Math.max(error[i], onLine(kind, k, i));
                }
            }
        }
        errors = error.clone();
    }

    private static double onLine(List<Ray> kind, int firstRay, int output) {
        return RAY_SHARE * hypot(kind.get(firstRay).error(output), kind.get(firstRay + 1).error(output));
    }

    /** Errors along different axes are independent, so their squares add up. */
    private double onAxes(int output) {
        double error = 0;
        for (int k = 0; k < Math.min(rays.size(), 2 * dimension); k += 2) {
            error = hypot(error, onLine(rays, k, output));
        }
        return error;
    }

    @Override
    int failingAxis(IntToDoubleFunction allowed) {
        return IntStream.range(0, errors.length).filter(i -> onAxes(i) > allowed.applyAsDouble(i))
                .map(i -> IntStream.range(0, dimension).boxed()
                        .max(Comparator.comparingDouble(axis -> onLine(rays, 2 * axis, i))).get())
                .findFirst().orElse(-1);
    }

    /** Whether the tests so far have found no more than the allowed errors. */
    public boolean havePassed(IntToDoubleFunction allowed) {
        return errors != null && pass(errors, allowed);
    }

    /** The test point that adds most to the latest errors, as shares of those that are allowed. */
    public double[] worstPoint(IntToDoubleFunction allowed) {
        return Stream.concat(draws.stream(), tailTests())
                .max(Comparator.comparingDouble(test -> test.weightedExcess(allowed))).get().point;
    }

    @Override
    boolean extend(AdaptiveFit.Target target, Interpolant interpolant, Magnitudes magnitudes,
                   IntToDoubleFunction allowed) {
        if (reach == 0) {
            lay(interpolant, magnitudes, allowed);
        }
        double[] notable = new double[errors.length];
        Arrays.setAll(notable, i -> Math.max(errors[i], NEGLIGIBLE * allowed.applyAsDouble(i)));
        Map<Ray, Double> wanted = new LinkedHashMap<>();
        rays.forEach(ray -> wanted.put(ray, ray.nextInwards(notable)));
        double[] alarming = new double[errors.length];
        Arrays.setAll(alarming, i -> ALARMING * Math.max(errors[i], allowed.applyAsDouble(i)));
        scouts.forEach(scout -> wanted.put(scout, scout.nextInwards(alarming)));
        if (farthest(wanted) == 0 && pass(bulk, allowed)) {
            double[] decisive = new double[errors.length];
            Arrays.setAll(decisive, i -> DECISIVE * Math.max(errors[i], allowed.applyAsDouble(i)));
            rays.forEach(ray -> wanted.put(ray, ray.nextBetween(decisive)));
        }
        if (farthest(wanted) == 0) {
            return pass(errors, allowed) && (scatter(interpolant.terms() / TERMS_PER_LINE) || aim(allowed));
        }
        // A ray's first point may fail if it is far out. Such points are sampled apart from the others.
        Predicate<Ray> mayFail = ray -> ray.tests().isEmpty() && wanted.get(ray) > FAR;
        boolean far = wanted.keySet().stream().anyMatch(mayFail);
        wanted.keySet().removeIf(ray -> wanted.get(ray) == 0 || far && !mayFail.test(ray));
        target.reserve(interpolant.terms() + most(errors.length) + wanted.size());
        return sample(wanted, far ? target::probeFar : target::probe, magnitudes) || dropScouts();
    }

    /** Gives up the latest scattered lines that have no tests, so that a small budget may do for the other rays. */
    private boolean dropScouts() {
        int before = scouts.size();
        int kept = before;
        while (kept > 0 && scouts.get(kept - 1).tests().isEmpty() && scouts.get(kept - 2).tests().isEmpty()) {
            kept -= 2;
        }
        scouts.subList(kept, before).clear();
        return kept < before;
    }

    private static double farthest(Map<Ray, Double> wanted) {
        return wanted.values().stream().reduce(0.0, Math::max);
    }

    private static boolean pass(double[] errors, IntToDoubleFunction allowed) {
        return IntStream.range(0, errors.length).allMatch(i -> errors[i] <= allowed.applyAsDouble(i));
    }

    private boolean sample(Map<Ray, Double> wanted, BiPredicate<double[][], double[][]> probe, Magnitudes magnitudes) {
        double[][] points = wanted.entrySet().stream().map(next -> placement.apply(next.getKey().at(next.getValue())))
                .toArray(double[][]::new);
        double[][] values = Vectors.matrix(points.length, errors.length);
        if (!probe.test(points, values)) {
            return false;
        }
        int k = 0;
        for (Map.Entry<Ray, Double> next : wanted.entrySet()) {
            Residual test = values[k] == null ? null : new Residual(points[k], values[k]);
            next.getKey().add(next.getValue(), test);
            if (test != null) {
                magnitudes.observeTail(values[k], test.probability());
            }
            k++;
        }
        return true;
    }

    /**
     * Lays the first rays. An output that has been constant so far may be waiting for a threshold, and gives no scale
     * for their reach.
     */
    private void lay(Interpolant interpolant, Magnitudes magnitudes, IntToDoubleFunction allowed) {
        reach = LEAST_REACH;
        for (int i = 0; i < errors.length; i++) {
            double share = magnitudes.deviation(i) == 0 ? 0
                    : allowed.applyAsDouble(i) / (CLIFF * magnitudes.deviation(i));
            while (reach < MOST_REACH && StandardNormal.below(-reach) > share * share) {
                reach++;
            }
        }
        for (int axis = 0; axis < dimension; axis++) {
            double[] direction = new double[dimension];
            direction[axis] = 1;
            addLine(rays, direction);
        }
        // Neighboring outputs are often alike, so distant ones come first.
        int stride = errors.length / GRADIENTS + 1;
        for (int k = 0; k < stride * GRADIENTS && rays.size() < 2 * (dimension + GRADIENTS); k++) {
            int output = k % GRADIENTS * stride + k / GRADIENTS;
            if (output < errors.length) {
                addLine(rays, IntStream.range(0, dimension).mapToDouble(j -> interpolant.slope(output, j)).toArray());
            }
        }
        addLine(rays, suspect);
        IntStream.range(0, dimension).filter(k -> dimension > 1 && nodes[k] != NestedNodes.NORMAL).forEach(this::flank);
        scatter(SCATTERED);
    }

    /** Tries scattered lines up to some number, and tells whether it has added any. */
    private boolean scatter(int lines) {
        int before = scouts.size();
        for (; scattered < Math.min(lines, MOST_SCATTERED); scattered++) {
            addLine(scouts, Stream.generate(() -> unit(draw())).limit(CANDIDATES).collect(Collectors.toList()).stream()
                    .min(Comparator.comparingDouble(unit -> Math.max(cosine(rays, unit), cosine(scouts, unit)))).get());
        }
        return scouts.size() > before;
    }

    /** Adds a line through the mean of the directions, on the side of the worst one, weighted by squared errors. */
    private boolean aim(IntToDoubleFunction allowed) {
        List<Ray> seen = Stream.concat(rays.stream(), scouts.stream()).filter(ray -> !ray.tests().isEmpty())
                .collect(Collectors.toList());
        double[] excess = seen.stream().mapToDouble(ray -> ray.tests().iterator().next().excess(allowed)).toArray();
        int worst = IntStream.range(0, excess.length).reduce(0, (j, k) -> excess[k] > excess[j] ? k : j);
        if (aimed == AIMED || seen.isEmpty() || excess[worst] < 1) {
            return false;
        }
        double[] direction = new double[dimension];
        for (int k = 0; k < excess.length; k++) {
            if (Vectors.dot(seen.get(k).direction, seen.get(worst).direction, 0, dimension) >= 0) {
                Vectors.addScaled(excess[k] * excess[k], seen.get(k).direction, direction, 0, dimension);
            }
        }
        boolean added = addLine(rays, direction);
        aimed += added ? 1 : 0;
        return added;
    }

    private static double[] unit(double[] direction) {
        double length = Arrays.stream(direction).reduce(0, Residual::hypot);
        return Arrays.stream(direction).map(x -> x / length).toArray();
    }

    /** The cosine between a unit vector and the nearest of some rays. */
    private double cosine(List<Ray> kind, double[] unit) {
        return kind.stream().mapToDouble(ray -> Vectors.dot(ray.direction, unit, 0, dimension)).max().orElse(0);
    }

    /** Adds the two rays of a line, unless it has no direction or one that is tested already. */
    private boolean addLine(List<Ray> kind, double[] direction) {
        double[] unit = unit(direction);
        if (dimension == 0 || Vectors.firstNonFinite(unit) >= 0
                || Math.max(cosine(rays, unit), cosine(kind, unit)) > PARALLEL) {
            return false;
        }
        addLine(kind, new double[dimension], unit);
        return true;
    }

    private void addLine(List<Ray> kind, double[] origin, double[] unit) {
        kind.add(new Ray(origin, unit, reach));
        kind.add(new Ray(origin, Arrays.stream(unit).map(x -> -x).toArray(), reach));
    }

    /** A kink that is not quite parallel to a cut meets its face on one side of the axis, so both sides get a line. */
    private void flank(int axis) {
        double[] offset = draw();
        offset[axis] = 0;
        double scale = FLANK * Math.sqrt(dimension - 1) / Arrays.stream(offset).reduce(0, Residual::hypot);
        for (double side : new double[] {-scale, scale}) {
            addLine(rays, Arrays.stream(offset).map(x -> side * x).toArray(), rays.get(2 * axis).direction);
        }
    }
}
