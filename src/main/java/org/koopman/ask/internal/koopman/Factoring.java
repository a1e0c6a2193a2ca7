package org.koopman.ask.internal.koopman;

/**
 * Takes a common factor out of the quadratic terms of each component: x (a y + b z) needs one product of series where
 * a x y + b x z needs two. Competing species and epidemics in several groups then need one product for each equation.
 */
public final class Factoring {
    private final Terms terms;
    private final int dimension;
    private final Terms factored;
    /** For each old product, its number among the new observables, or 0 while nothing needs it. */
    private final int[] renumbered;

    private Factoring(Terms terms) {
        this.terms = terms;
        dimension = terms.dimension;
        factored = new Terms(terms.constant);
        renumbered = new int[terms.derived];
    }

    /** The same field with fewer products, or else the given terms. These have no sums and no shifted coordinates. */
    public static Terms of(Terms terms) {
        // A product that several components share is best left alone, and sparse fields have mostly those.
        if (terms.products() <= terms.dimension) {
            return terms;
        }
        Terms factored = new Factoring(terms).run();
        return factored.products() < terms.products() ? factored : terms;
    }

    private Terms run() {
        // The terms of each component form a list. Its links count from 1, so that 0 ends it.
        int[] head = new int[dimension];
        int[] next = new int[terms.count()];
        for (int m = 0; m < next.length; m++) {
            next[m] = head[terms.target[m]];
            head[terms.target[m]] = m + 1;
        }
        int[] uses = new int[dimension];
        for (int i = 0; i < dimension; i++) {
            int common = commonFactor(head[i] - 1, next, uses);
            int sum = common < 0 ? -1 : factored.sum();
            for (int m = head[i] - 1; m >= 0; m = next[m] - 1) {
                int q = quadratic(m);
                if (q >= 0 && (terms.parent[q] == common || terms.axis[q] == common)) {
                    factored.add(sum, terms.parent[q] + terms.axis[q] - common, terms.coefficient[m]);
                } else {
                    factored.add(i, renumber(terms.source[m]), terms.coefficient[m]);
                }
            }
            if (common >= 0) {
                factored.add(i, factored.product(sum, common, 0), 1);
            }
        }
        return factored;
    }

    /** The coordinate that most quadratic terms of a list hold, or -1 if no two share one. Leaves the counts at 0. */
    private int commonFactor(int first, int[] next, int[] uses) {
        int common = -1;
        int most = 1;
        for (int change = 1; change >= -1; change -= 2) {
            for (int m = first; m >= 0; m = next[m] - 1) {
                int q = quadratic(m);
                if (q >= 0) {
                    int j = terms.parent[q];
                    int k = terms.axis[q];
                    uses[j] += change;
                    uses[k] += j == k ? 0 : change;
                    int likelier = uses[j] > uses[k] ? j : k;
                    common = uses[likelier] > most ? likelier : common;
                    most = Math.max(most, uses[likelier]);
                }
            }
        }
        return common;
    }

    /** The product of a term, if that is of two coordinates, or else -1. */
    private int quadratic(int term) {
        int q = terms.source[term] - dimension;
        return q >= 0 && terms.parent[q] < dimension ? q : -1;
    }

    private int renumber(int observable) {
        int q = observable - dimension;
        if (q >= 0 && renumbered[q] == 0) {
            renumbered[q] = factored.product(renumber(terms.parent[q]), terms.axis[q], 0);
        }
        return q < 0 ? observable : renumbered[q];
    }
}
