package org.koopman.ask.hipparchus;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hipparchus.ode.DenseOutputModel;
import org.hipparchus.ode.ODEStateAndDerivative;
import org.hipparchus.ode.sampling.ODEStateInterpolator;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;
import org.koopman.ask.support.Storage;
import org.koopman.ask.support.Systems;

/** The fixture was written by the release that introduced its format, with the recipe here. */
public class StoredFormTest {
    /** Writes the fixture of a new format: the arguments are the folder and the format's number. */
    public static void main(String[] args) throws IOException {
        Files.write(Paths.get(args[0], "hipparchus-model-" + args[1] + ".ser"), Storage.write(model()));
    }

    /** The solution is sin t, cos t and sin t, in plain steps at first and then in stiff ones. */
    private static DenseOutputModel model() {
        AskIntegrator integrator = FrontEndTest.ask(1e-9);
        DenseOutputModel model = new DenseOutputModel();
        integrator.addStepHandler(model);
        Ode.solve(Ivp.of(3, vector(0, 1, 0), (t, y, v) -> {
            Systems.ROTATION.rhs.apply(t, y, v);
            v[2] = v[0] + 1e6 * (y[0] - y[2]);
        }), integrator);
        return model;
    }

    private static byte[] oneStep() throws IOException {
        AskIntegrator integrator = FrontEndTest.ask(1e-6);
        List<ODEStateInterpolator> steps = new ArrayList<>();
        integrator.addStepHandler(steps::add);
        Ode.solve(Systems.DUFFING.until(1), integrator);
        return Storage.write(steps.get(steps.size() - 1));
    }

    @Test
    public void format1AndTodaysModelsOpen() throws IOException, ClassNotFoundException {
        for (byte[] bytes : Arrays.asList(Storage.write(model()),
                Files.readAllBytes(Paths.get("src", "test", "stored", "hipparchus-model-1.ser")))) {
            DenseOutputModel model = Storage.read(bytes, DenseOutputModel.class);
            for (double t = 0; t <= 3; t += 0.0625) {
                ODEStateAndDerivative state = model.getInterpolatedState(t);
                assertThat(state.getPrimaryState(), closeToVector(vector(Math.sin(t), Math.cos(t), Math.sin(t)), 1e-8));
                assertThat(state.getPrimaryDerivative()[0], closeTo(Math.cos(t), 1e-6));
            }
        }
    }

    @Test
    public void aLaterFormatIsRefusedByItsNumber() throws IOException {
        byte[] bytes = oneStep();
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        // The number opens the stream's only block of raw data, and the tag of the expansion follows it.
        Matcher block = Pattern.compile("w.\0\0\0\1", Pattern.DOTALL).matcher(text);
        assertThat(block.find(), is(true));
        bytes[block.end() - 1] = 99;
        assertThat(assertThrows(InvalidObjectException.class, () -> Storage.read(bytes, Object.class)).getMessage(),
                containsString("format 99"));
    }

    /** Damage to Hipparchus's own fields can fail in the stream before our reader is called, in any way. */
    @Test(timeout = 60_000)
    public void aDamagedStepIsRefusedOrStillWorks() throws IOException {
        byte[] form = oneStep();
        Random random = new Random(5);
        int refused = 0;
        for (int trial = 0; trial < 4000; trial++) {
            byte[] damaged = form.clone();
            damaged[random.nextInt(form.length)] = (byte) (trial % 2 == 0 ? random.nextInt(6) - 2 : random.nextInt());
            ODEStateInterpolator step;
            try {
                step = Storage.read(damaged, ODEStateInterpolator.class);
            } catch (IOException | ClassNotFoundException | RuntimeException | OutOfMemoryError e) {
                refused += e instanceof InvalidObjectException ? 1 : 0;
                continue;
            }
            double middle = step.getPreviousState().getTime() / 2 + step.getCurrentState().getTime() / 2;
            assertThat(step.getInterpolatedState(middle).getCompleteDerivative().length, is(2));
        }
        assertThat(refused, greaterThan(100));
    }
}
