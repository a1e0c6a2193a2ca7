package org.koopman.ask;

import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.apache.commons.math3.exception.MaxCountExceededException;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.util.IntegerSequence.Incrementor;
import org.koopman.ask.internal.field.Batch;
import org.koopman.ask.internal.field.Field;

/** Hands the user's equations to the internal packages, which do not know {@link BatchEquations}. */
final class Fields {
    private Fields() {
    }

    /** Equations whose calls go on an integrator's counter, which Commons Math replaces from time to time. */
    static Field counted(ExpandableStatefulODE equations, Supplier<Incrementor> evaluations, Executor executor) {
        return of(equations, calls -> {
            Incrementor counter = evaluations.get();
            // The counter itself would let a batch run past the limit.
            if (calls > counter.getMaximalCount() - counter.getCount()) {
                throw new MaxCountExceededException(counter.getMaximalCount());
            }
            counter.increment(calls);
        }, executor);
    }

    private static Field of(ExpandableStatefulODE equations, IntConsumer counter, Executor executor) {
        FirstOrderDifferentialEquations primary = equations.getPrimary();
        Batch batch = primary instanceof BatchEquations ? ((BatchEquations) primary)::computeDerivatives : null;
        return new Field(equations, counter, batch, executor);
    }

    /** Equations on the calling thread, with no limit on the calls. */
    static Field of(FirstOrderDifferentialEquations equations) {
        return of(new ExpandableStatefulODE(equations), calls -> { }, null);
    }
}
