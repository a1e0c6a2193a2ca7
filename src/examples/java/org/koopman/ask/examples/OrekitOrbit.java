package org.koopman.ask.examples;

import org.hipparchus.linear.RealMatrix;
import org.koopman.ask.hipparchus.AskIntegrator;
import org.orekit.forces.ForceModel;
import org.orekit.forces.gravity.J2OnlyPerturbation;
import org.orekit.frames.FramesFactory;
import org.orekit.orbits.CartesianOrbit;
import org.orekit.orbits.KeplerianOrbit;
import org.orekit.orbits.Orbit;
import org.orekit.orbits.OrbitType;
import org.orekit.orbits.PositionAngleType;
import org.orekit.propagation.MatricesHarvester;
import org.orekit.propagation.SpacecraftState;
import org.orekit.propagation.ToleranceProvider;
import org.orekit.propagation.conversion.AbstractVariableStepIntegratorBuilder;
import org.orekit.propagation.conversion.NumericalPropagatorBuilder;
import org.orekit.propagation.numerical.NumericalPropagator;
import org.orekit.time.AbsoluteDate;
import org.orekit.utils.Constants;

/** A day in a low orbit under Orekit, with its state transition matrix. It needs no data files. */
public final class OrekitOrbit {
    /** Stands where a DormandPrince853IntegratorBuilder did, for Orekit's estimators. */
    static final class AskBuilder extends AbstractVariableStepIntegratorBuilder<AskIntegrator> {
        AskBuilder(double minStep, double maxStep, double meters) {
            super(minStep, maxStep, ToleranceProvider.getDefaultToleranceProvider(meters));
        }

        @Override
        protected AskIntegrator buildIntegrator(double[][] tolerances) {
            return new AskIntegrator(getMinStep(), getMaxStep(), tolerances[0], tolerances[1]);
        }
    }

    private OrekitOrbit() {
    }

    public static void main(String[] args) {
        Orbit orbit = new CartesianOrbit(new KeplerianOrbit(7e6, 0.001, 1.7, 0, 0, 0, PositionAngleType.TRUE,
                FramesFactory.getGCRF(), AbsoluteDate.ARBITRARY_EPOCH, Constants.WGS84_EARTH_MU));
        ForceModel flattening = new J2OnlyPerturbation(orbit.getMu(), Constants.WGS84_EARTH_EQUATORIAL_RADIUS,
                1.08263e-3, orbit.getFrame());
        AbsoluteDate tomorrow = orbit.getDate().shiftedBy(Constants.JULIAN_DAY);

        double[][] tolerances = ToleranceProvider.getDefaultToleranceProvider(1e-3)
                .getTolerances(orbit, OrbitType.CARTESIAN);
        AskIntegrator integrator = new AskIntegrator(1e-3, 300, tolerances[0], tolerances[1]);
        NumericalPropagator propagator = new NumericalPropagator(integrator);
        propagator.setOrbitType(OrbitType.CARTESIAN);
        propagator.setInitialState(new SpacecraftState(orbit));
        propagator.addForceModel(flattening);
        MatricesHarvester harvester = propagator.setupMatricesComputation("transition", null, null);
        SpacecraftState end = propagator.propagate(tomorrow);
        RealMatrix transition = harvester.getStateTransitionMatrix(end);
        System.out.printf("x = %.0f m and dx/dx0 = %.3f after %d calls%n", end.getPosition().getX(),
                transition.getEntry(0, 0), integrator.getEvaluations());

        NumericalPropagatorBuilder builder = new NumericalPropagatorBuilder(orbit, new AskBuilder(1e-3, 300, 1e-3),
                PositionAngleType.TRUE, 1);
        builder.addForceModel(flattening);
        System.out.printf("from the builder, x = %.0f m%n",
                builder.buildPropagator().propagate(tomorrow).getPosition().getX());
    }
}
