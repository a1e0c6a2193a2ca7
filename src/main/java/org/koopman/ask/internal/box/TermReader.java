package org.koopman.ask.internal.box;

import static org.koopman.ask.internal.linear.Scalars.max;
import static org.koopman.ask.internal.linear.Scalars.min;

import java.util.HashSet;
import java.util.Set;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.field.Purpose;
import org.koopman.ask.internal.koopman.Terms;
import org.koopman.ask.internal.linear.Vectors;

/**
 * Reads the monomials of a polynomial field of degree up to 3 from calls. Each is read where all other coordinates are
 * zero: the constants at the origin, the powers of one coordinate on its axis, and the mixed terms in a plane or a
 * space of three axes. So few other terms add their round-off, and a term that is absent comes out as exactly zero.
 */
final class TermReader {
    /** What is left of a sum counts as zero below this share of its terms, which is some hundred roundings. */
    private static final double NOISE = 1e-13;
    /** The terms must give the field near the state to this share of their magnitudes. Checks then ask for more. */
    private static final double AGREEMENT = 1e-9;
    /** The near node of an axis lies between these shares of the far one. The middle node serves cubes. */
    private static final double NEAREST = 1e-3;
    private static final double FARTHEST = 0.3;
    private static final double MIDDLE = 0.65;
    /** Up to this dimension, trying all pairs of axes takes no more calls than finding out which are worth trying. */
    private static final int FEW_AXES = 4;

    /** Says when to give up. */
    interface Limit {
        /** Whether another call may be made, after so many that have found these terms. */
        boolean allows(int calls, Terms terms);
    }

    private final Field field;
    private final double time;
    private final LineDegrees line;
    private final Limit limit;
    private final int n;
    /** The nodes of each axis. The far ones make up the corner, a point at which every monomial shows. */
    private final double[] far;
    private final double[] near;
    /** The point of the next call. It is the origin between calls. */
    private final double[] point;
    /** For up to three calls, what the known terms leave of the field, and the magnitudes that set its round-off. */
    private final double[][] rest;
    private final double[][] magnitude;
    private Terms terms;
    private MixedTerms mixed;
    private int calls;
    private boolean stopped;

    /** {@code sizes} has the size of each component, with the sign of the side of zero that it is to stay on. */
    TermReader(Field field, double time, LineDegrees line, double[] sizes, Limit limit) {
        this.field = field;
        this.time = time;
        this.line = line;
        this.limit = limit;
        n = sizes.length;
        far = new double[n];
        near = new double[n];
        point = new double[n];
        rest = Vectors.matrix(line.degree, n);
        magnitude = Vectors.matrix(line.degree, n);
        // A small component may grow as large as any. The far node suits its highest power, the near one its lowest.
        double largest = Vectors.normMax(sizes);
        for (int j = 0; j < n; j++) {
            far[j] = Math.copySign(largest * LineDegrees.slant(j), sizes[j]);
            near[j] = far[j] * max(NEAREST, min(FARTHEST, Math.sqrt(Math.abs(sizes[j]) / largest)));
        }
    }

    /** About the calls that a sparse field of some degree takes. */
    static int expectedCalls(int dimension, int degree) {
        return 1 + dimension * (2 * degree - 1);
    }

    /** The terms, or null if the equations refuse a point, are no such polynomial, or pass the limit. */
    Terms read() {
        double[] constant = new double[n];
        if (!field.trial(Purpose.SAMPLE, time, point, constant)) {
            return null;
        }
        terms = new Terms(constant);
        for (int j = 0; j < n && !stopped; j++) {
            readAxis(j, constant);
        }
        if (line.degree > 1 && n > 1 && !stopped) {
            readMixedTerms();
        }
        terms.subtractAt(line.point, line.rate, magnitude[0]);
        for (int i = 0; i < n; i++) {
            stopped |= !(Math.abs(line.rate[i]) <= AGREEMENT * magnitude[0][i]);
        }
        return stopped ? null : terms;
    }

    private void call(double[] at, double[] rate) {
        stopped = stopped || !limit.allows(++calls, terms) || !field.trial(Purpose.SAMPLE, time, at, rate);
    }

    private static double clean(double value, double magnitude) {
        return Math.abs(value) > NOISE * magnitude ? value : 0;
    }

    /** Clears the round-off from what the first call has left, and returns the degree that the rest may have. */
    private int degreeOfRest() {
        int degree = 0;
        for (int i = 0; i < n; i++) {
            rest[0][i] = clean(rest[0][i], magnitude[0][i]);
            degree = rest[0][i] != 0 ? Math.max(degree, line.nonlinear[i] ? line.degree : 1) : degree;
        }
        return stopped ? 0 : degree;
    }

    /** Calls at x on an axis, and keeps (f - constant) / x. */
    private void sampleAxis(int slot, int j, double x, double[] constant) {
        double[] rate = rest[slot];
        point[j] = x;
        call(point, rate);
        point[j] = 0;
        double inverse = 1 / x;
        for (int i = 0; i < n; i++) {
            magnitude[slot][i] = (Math.abs(rate[i]) + Math.abs(constant[i])) * Math.abs(inverse);
            rate[i] = (rate[i] - constant[i]) * inverse;
        }
    }

    private void readAxis(int j, double[] constant) {
        double w = far[j];
        double v = near[j];
        sampleAxis(0, j, w, constant);
        int degree = degreeOfRest();
        for (int slot = 1; slot < degree; slot++) {
            sampleAxis(slot, j, slot == 1 ? v : MIDDLE * w, constant);
        }
        for (int i = 0; i < n && degree > 0; i++) {
            double linear = rest[0][i];
            if (degree > 1 && linear != 0) {
                double size = magnitude[0][i] + magnitude[1][i];
                double rise = linear - rest[1][i];
                double cube = degree == 2 ? 0 : clean(rise - (rest[2][i] - rest[1][i]) * (w - v) / (MIDDLE * w - v),
                        size + magnitude[2][i]) / ((w - v) * (w - MIDDLE * w));
                double square = clean(rise - cube * (w * w - v * v), size) / (w - v);
                if (square != 0 || cube != 0) {
                    linear = clean(rest[1][i] - (square + cube * v) * v, magnitude[1][i] + Math.abs(v / w) * size);
                    addProduct(i, square, j, j, -1);
                    addProduct(i, cube, j, j, j);
                }
            }
            terms.add(i, j, linear);
        }
    }

    /** Adds a multiple of the product of two coordinates, or of three if the last is not negative. */
    private void addProduct(int component, double multiple, int j, int k, int l) {
        if (multiple != 0) {
            int pair = terms.product(j, k, 0);
            terms.add(component, l < 0 ? pair : terms.product(pair, l, 0), multiple);
            if (mixed != null) {
                mixed.subtract(component, multiple * far[j] * far[k] * (l < 0 ? 1 : far[l]), j, k, l);
            }
        }
    }

    /** Calls at a point, and keeps what the known terms leave. */
    private void sample(int slot, double[] at) {
        call(at, rest[slot]);
        terms.subtractAt(at, rest[slot], magnitude[slot]);
    }

    private void readMixedTerms() {
        sample(0, far);
        if (degreeOfRest() == 0) {
            return;
        }
        mixed = new MixedTerms(rest[0], magnitude[0], NOISE);
        for (int j = 0; j < n && !stopped; j++) {
            if (n > FEW_AXES) {
                double node = far[j];
                far[j] = 0;
                sample(0, far);
                far[j] = node;
            }
            mixed.addAxis(j, n > FEW_AXES ? rest[0] : null);
        }
        Set<Long> tried = new HashSet<>();
        for (int i = 0; i < n && !stopped; i++) {
            readPairs(i, tried);
        }
        for (int i = 0; i < n && !stopped && line.degree == LineDegrees.MAX_DEGREE; i++) {
            readTriples(i, tried);
        }
    }

    private void readPairs(int i, Set<Long> tried) {
        for (int b = 1; b < mixed.axes(i) && !stopped; b++) {
            for (int a = b - 1; a >= 0 && mixed.isOpen(i, b); a--) {
                if (mixed.isOpen(i, a) && tried.add((long) mixed.axis(i, a) * n + mixed.axis(i, b))) {
                    readPlane(mixed.axis(i, a), mixed.axis(i, b));
                }
            }
        }
    }

    private void readTriples(int i, Set<Long> tried) {
        for (int c = 2; c < mixed.axes(i); c++) {
            for (int b = c - 1; b > 0 && mixed.isOpen(i, c); b--) {
                for (int a = b - 1; a >= 0 && mixed.isOpen(i, b) && mixed.isOpen(i, c) && !stopped; a--) {
                    int j = mixed.axis(i, a);
                    int k = mixed.axis(i, b);
                    int l = mixed.axis(i, c);
                    if (mixed.isOpen(i, a) && tried.add(((j + 1L) * n + k) * n + l)) {
                        readSpace(j, k, l);
                    }
                }
            }
        }
    }

    private void samplePlane(int slot, int j, double x, int k, double y) {
        point[j] = x;
        point[k] = y;
        sample(slot, point);
        point[j] = 0;
        point[k] = 0;
    }

    /** Reads the multiples of x y, x x y and x y y. Divided by x y, they are a linear function of x and y. */
    private void readPlane(int j, int k) {
        samplePlane(0, j, far[j], k, far[k]);
        int degree = degreeOfRest();
        if (degree == LineDegrees.MAX_DEGREE) {
            samplePlane(1, j, near[j], k, far[k]);
            samplePlane(2, j, far[j], k, near[k]);
        }
        for (int i = 0; i < n && degree > 0; i++) {
            double both = rest[0][i];
            if (degree == LineDegrees.MAX_DEGREE && both != 0) {
                double first = cubicPart(i, 1, near[j] / far[j]);
                double second = cubicPart(i, 2, near[k] / far[k]);
                addProduct(i, first / (far[j] * far[k] * far[j]), j, k, j);
                addProduct(i, second / (far[j] * far[k] * far[k]), j, k, k);
                both = clean(both - first - second, magnitude[0][i]);
            }
            addProduct(i, both / (far[j] * far[k]), j, k, -1);
        }
    }

    /** The part of the rest that has the square of a coordinate, from the call at a share of that coordinate. */
    private double cubicPart(int i, int slot, double share) {
        return clean(rest[0][i] - rest[slot][i] / share, magnitude[0][i] + magnitude[slot][i] / share) / (1 - share);
    }

    private void readSpace(int j, int k, int l) {
        point[l] = far[l];
        samplePlane(0, j, far[j], k, far[k]);
        point[l] = 0;
        for (int i = degreeOfRest() == 0 ? n : 0; i < n; i++) {
            addProduct(i, rest[0][i] / (far[j] * far[k] * far[l]), j, k, l);
        }
    }
}
