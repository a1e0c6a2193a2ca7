package org.koopman.ask.examples;

import org.apache.commons.math3.ode.ExpandableStatefulODE;
import org.apache.commons.math3.ode.JacobianMatrices;
import org.koopman.ask.AskIntegrator;
import org.koopman.ask.FlowMap;

/** How a pendulum's final angle depends on its initial one: by variational equations, and from a flow map. */
public final class Sensitivities {
    private Sensitivities() {
    }

    public static void main(String[] args) {
        Pendulum pendulum = new Pendulum();
        double[] start = {1, 0};

        ExpandableStatefulODE equations = new ExpandableStatefulODE(pendulum);
        equations.setTime(0);
        equations.setPrimaryState(start);
        JacobianMatrices variations = new JacobianMatrices(pendulum, new double[] {1e-8, 1e-8});
        variations.registerVariationalEquations(equations);
        new AskIntegrator(0, 100, 1e-10, 1e-10).integrate(equations, 5);
        double[][] jacobian = new double[2][2];
        variations.getCurrentMainSetJacobian(jacobian);
        System.out.printf("variational equations %.5f%n", jacobian[0][0]);

        FlowMap map = FlowMap.build(pendulum, 0, new double[] {0.9, -0.1}, new double[] {1.1, 0.1}, 5, 1e-10, 1e-10);
        System.out.printf("flow map %.5f%n", map.getJacobian(start)[0][0]);
    }
}
