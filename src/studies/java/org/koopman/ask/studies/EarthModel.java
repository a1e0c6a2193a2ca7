package org.koopman.ask.studies;

import java.util.Random;
import org.hipparchus.CalculusFieldElement;
import org.hipparchus.geometry.euclidean.threed.Rotation;
import org.hipparchus.geometry.euclidean.threed.RotationConvention;
import org.hipparchus.geometry.euclidean.threed.Vector3D;
import org.orekit.forces.ForceModel;
import org.orekit.forces.gravity.HolmesFeatherstoneAttractionModel;
import org.orekit.forces.gravity.potential.GravityFieldFactory;
import org.orekit.forces.gravity.potential.TideSystem;
import org.orekit.frames.FieldTransform;
import org.orekit.frames.Frame;
import org.orekit.frames.FramesFactory;
import org.orekit.frames.Transform;
import org.orekit.frames.TransformProvider;
import org.orekit.time.AbsoluteDate;
import org.orekit.time.FieldAbsoluteDate;

/** A spinning Earth that needs no data files. Its gravity field is made up, at the cost and sizes of the real one. */
final class EarthModel implements TransformProvider {
    static final double MU = 3.986004415e14;
    static final AbsoluteDate EPOCH = AbsoluteDate.ARBITRARY_EPOCH;

    private static final double RADIUS = 6_378_137;
    private static final double SPIN = 7.292115e-5;
    private static final int DEGREE = 20;

    /** The Earth's flattening, and seeded random coefficients that fall by Kaula's rule. */
    static ForceModel gravity() {
        Random random = new Random(1);
        double[][] cosines = new double[DEGREE + 1][];
        double[][] sines = new double[DEGREE + 1][];
        for (int n = 0; n <= DEGREE; n++) {
            cosines[n] = new double[n + 1];
            sines[n] = new double[n + 1];
            for (int m = 0; m <= n && n >= 2; m++) {
                cosines[n][m] = 1e-5 / (n * n) * random.nextGaussian();
                sines[n][m] = m == 0 ? 0 : 1e-5 / (n * n) * random.nextGaussian();
            }
        }
        cosines[0][0] = 1;
        cosines[2][0] = -4.8417e-4;
        return new HolmesFeatherstoneAttractionModel(new Frame(FramesFactory.getGCRF(), new EarthModel(), "Earth"),
                GravityFieldFactory.getNormalizedProvider(RADIUS, MU, TideSystem.UNKNOWN, cosines, sines));
    }

    @Override
    public Transform getTransform(AbsoluteDate date) {
        return new Transform(date, new Rotation(Vector3D.PLUS_K, SPIN * date.durationFrom(EPOCH),
                RotationConvention.FRAME_TRANSFORM), new Vector3D(0, 0, SPIN));
    }

    @Override
    public <T extends CalculusFieldElement<T>> FieldTransform<T> getTransform(FieldAbsoluteDate<T> date) {
        return new FieldTransform<>(date.getField(), getTransform(date.toAbsoluteDate()));
    }
}
