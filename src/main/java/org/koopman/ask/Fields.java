package org.koopman.ask;

import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.koopman.ask.internal.field.Batch;
import org.koopman.ask.internal.field.Field;

/** Hands the user's equations to the internal packages, which do not know {@link BatchEquations}. */
final class Fields {
    private Fields() {
    }

    static Field of(ExpandableStatefulODE equations, IntConsumer counter, Executor executor) {
        FirstOrderDifferentialEquations primary = equations.getPrimary();
        Batch batch = primary instanceof BatchEquations ? ((BatchEquations) primary)::computeDerivatives : null;
        return new Field(equations, counter, batch, executor);
    }

    /** Equations on the calling thread, with no limit on the calls. */
    static Field of(FirstOrderDifferentialEquations equations) {
        return of(new ExpandableStatefulODE(equations), calls -> { }, null);
    }
}
