package org.koopman.ask.internal.paper;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.util.Arrays;
import org.junit.Test;
import org.koopman.ask.internal.field.Field;
import org.koopman.ask.internal.koopman.Expansion;
import org.koopman.ask.internal.koopman.PolynomialField;
import org.koopman.ask.internal.koopman.PolynomialGenerator;
import org.koopman.ask.internal.spectral.Cuboid;
import org.koopman.ask.internal.spectral.LobattoRule;
import org.koopman.ask.internal.spectral.NestedNodes;
import org.koopman.ask.internal.spectral.SparsePolynomial;
import org.koopman.ask.internal.spectral.TensorGrid;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Plain;
import org.koopman.ask.support.Systems;

/** The box's gridless series is the limit of the paper's collocated one. */
public class RoutesTest {
    @Test
    public void allThreeRoutesGiveOneFunctionOnAQuadraticField() {
        Ivp system = Systems.LOTKA_VOLTERRA;
        Cuboid box = new Cuboid(system.start(), vector(1, 1));
        Field field = Plain.field(system);
        Generator collocated = new Generator(field, 0, new TensorGrid(LobattoRule.chebyshev(9),
                LobattoRule.chebyshev(9)), box);
        // The field in the box's coordinates u and v, in the terms 1, u, v and u v.
        SparsePolynomial polynomial = new SparsePolynomial(NestedNodes.UNIFORM, 2,
                new int[] {0, 0, 0, 1}, new int[] {0, 0, 1, 1},
                new int[] {0, 1, 1, 1}, new double[][] {{-9, -0.9, -4, -0.4}, {3, 0.5, 0.6, 0.1}});
        PolynomialGenerator gridless = new PolynomialGenerator(2);
        gridless.expand(PolynomialField.onBox(polynomial, box), system.start(), 0.1, 20);
        double[] exact = system.until(0.1).reference();
        double[] slope = new double[2];
        system.rhs.apply(0.1, exact, slope);
        for (Expansion expansion : Arrays.asList(gridless.expansion(0), new EigenvectorRoute(collocated).until(0.1),
                new MatrixFreeRoute(collocated, 0.1).until(0.1))) {
            double[] state = new double[2];
            double[] rate = new double[2];
            expansion.evaluate(0.1, state, rate);
            assertThat(state, closeToVector(exact, 1e-10));
            assertThat(rate, closeToVector(slope, 1e-8));
        }
    }
}
