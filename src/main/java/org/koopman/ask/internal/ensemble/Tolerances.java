package org.koopman.ask.internal.ensemble;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.koopman.ask.internal.commons.Require;
import org.koopman.ask.internal.options.Tolerance;

/**
 * The error allowed in each output of a flow map: absolute + relative times its size. The size is its magnitude or its
 * standard deviation. The first fit judges both over the whole region, and its pieces then use those figures.
 */
final class Tolerances {
    /** The tolerances repeat: there is one for all outputs, or one for each at every time. */
    private final double[] absolute;
    private final double[] relative;
    private final boolean ofDeviation;
    private final boolean normal;
    /** Each output's least magnitude in the box, or root mean square for normal inputs. Null while unknown. */
    private final double[] magnitudes;
    /** Each output's standard deviation. Null while unknown. */
    private final double[] deviations;

    /** The tolerances of a request, with nothing known of the outputs. */
    Tolerances(Request request) {
        absolute = request.absolute;
        relative = request.relative;
        ofDeviation = request.ofDeviation;
        normal = request.inputs instanceof NormalInputs;
        magnitudes = null;
        deviations = null;
    }

    private Tolerances(Tolerances asked, double[] magnitudes, double[] deviations) {
        absolute = asked.absolute;
        relative = asked.relative;
        ofDeviation = asked.ofDeviation;
        normal = asked.normal;
        this.magnitudes = magnitudes;
        this.deviations = deviations;
    }

    /** Checks the two tolerances of some outputs; {@code whose} follows their names in a message. */
    static void require(double absolute, double relative, String whose) {
        Require.that(absolute >= 0, "the absolute tolerance" + whose, "at least 0", absolute);
        Require.that(relative >= 0 && relative <= Double.MAX_VALUE, "the relative tolerance" + whose,
                "finite and at least 0", relative);
        Require.that(absolute + relative > 0, "one of the tolerances" + whose, "positive", 0);
    }

    /** The same tolerances, with the sizes that a fit of the whole region has found. Known deviations stay. */
    Tolerances after(PieceFit whole) {
        return new Tolerances(this, whole.magnitudes(), deviations == null ? whole.deviations() : deviations);
    }

    /** The same tolerances, with only the deviations known. */
    Tolerances withDeviations(double[] known) {
        return new Tolerances(this, null, known);
    }

    /** The error allowed in an output over the whole region, once its sizes are known. */
    double of(int output) {
        return of(output, magnitudes[output], deviations[output]);
    }

    /**
     * The error allowed in an output, which is never less than its round-off. The magnitude and the deviation are those
     * seen in a piece, and serve where the whole region's are unknown. In a box, the piece's magnitude always serves.
     */
    double of(int output, double localMagnitude, double localDeviation) {
        double magnitude = normal && magnitudes != null ? magnitudes[output] : localMagnitude;
        double size = magnitude;
        if (usesDeviation(output, magnitude)) {
            size = Math.max(ofDeviation ? 0 : magnitude, deviations == null ? localDeviation : deviations[output]);
        }
        return Math.max(absolute(output) + relative(output) * size,
                Tolerance.ROUND_OFF * magnitude + Tolerance.LEAST_SCALE);
    }

    /** An output that reaches zero with no absolute tolerance would otherwise be allowed no error at all. */
    private boolean usesDeviation(int output, double magnitude) {
        return ofDeviation
                || absolute(output) == 0 && (magnitude == 0 || magnitudes != null && magnitudes[output] == 0);
    }

    /** Whether some tolerance rests on the deviation, once the sizes are known. */
    boolean useDeviations() {
        return IntStream.range(0, magnitudes.length).anyMatch(i -> usesDeviation(i, magnitudes[i]) && relative(i) > 0);
    }

    /** Whether an output's error has passed only because its deviation, now known, had been judged too large. */
    boolean wasTooLoose(int output, double error, double deviation) {
        return usesDeviation(output, magnitudes[output]) && deviation < PieceFit.ESTIMATE * deviations[output]
                && error > absolute(output) + relative(output) * deviation;
    }

    /** The magnitude of an output over the whole region, once it is known. */
    double magnitude(int output) {
        return magnitudes[output];
    }

    /** Whether an output may come to be measured by its deviation, so that its own value tells little. */
    boolean mayUseDeviation(int output) {
        return usesDeviation(output, 0);
    }

    private double absolute(int output) {
        return absolute[output % absolute.length];
    }

    private double relative(int output) {
        return relative[output % relative.length];
    }

    /** The tolerances for the steps of so many equations from some time, as a share of these. */
    Tolerance forSteps(double share, int dimension, double start) {
        double[] absolutes = new double[dimension];
        double[] relatives = new double[dimension];
        Arrays.setAll(absolutes, i -> share * absolute(i));
        Arrays.setAll(relatives, i -> share * relative(i));
        return new Tolerance(absolutes, relatives, start);
    }
}
