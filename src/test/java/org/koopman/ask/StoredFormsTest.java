package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.anyOf;
import static org.hamcrest.Matchers.closeTo;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.Assert.assertThrows;
import static org.koopman.ask.support.Ivp.vector;
import static org.koopman.ask.support.Near.closeToVector;
import static org.koopman.ask.support.Refusals.assertRefuses;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.ode.ContinuousOutputModel;
import org.apache.commons.math3.ode.sampling.StepInterpolator;
import org.junit.Test;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Near;
import org.koopman.ask.support.Solvers;
import org.koopman.ask.support.Storage;
import org.koopman.ask.support.Systems;

/**
 * What a release has stored must open in every later one. The files under {@code stored} were written by the release
 * that introduced their format, with the recipes here, and are never written again.
 */
public class StoredFormsTest {
    private static final Ivp CLINGING = Ivp.of(3, vector(0, 1, 0), (t, y, v) -> {
        Systems.ROTATION.rhs.apply(t, y, v);
        v[2] = v[0] + 1e6 * (y[0] - y[2]);
    });

    /** Between them, the models hold every kind of expansion. Each starts with the components sin t and cos t. */
    private static Map<String, Supplier<ContinuousOutputModel>> models() {
        Ivp rotation = Systems.ROTATION.until(3);
        ClassicalAskIntegrator published = new ClassicalAskIntegrator(1, 3, 1, 0.5);
        published.setRoute(ClassicalAskIntegrator.Route.EIGENVECTORS);
        Map<String, Supplier<ContinuousOutputModel>> models = new TreeMap<>();
        models.put("box", () -> rotation.trace(Solvers.ask(1e-9, AskIntegrator.Neighborhoods.BOX)));
        models.put("tube", () -> rotation.trace(Solvers.ask(1e-9, AskIntegrator.Neighborhoods.TUBE)));
        models.put("stiff", () -> CLINGING.trace(Solvers.ask(1e-9)));
        models.put("chain", () -> rotation.until(-20).trace(new ClassicalAskIntegrator(20, 3, 1, 0.5)));
        models.put("modes", () -> rotation.trace(published));
        return models;
    }

    /** The flow is (x / (1 + x t), y + z t, z), where z has no width. */
    private static FlowMap flowMap() {
        Ivp system = Ivp.of(1, new double[3], (t, y, v) -> {
            v[0] = -y[0] * y[0];
            v[1] = y[2];
        });
        return FlowMap.builder(system.equations(), 0, vector(0, -1, 2), vector(20, 1, 2), 1, 1e-10, 1e-10).times(0.5)
                .build();
    }

    private static FlowMap programMap() {
        return FlowMap.builder(x -> vector(x[1] / (1 + x[0]), x[1], 7), vector(0, 1), vector(20, 2), 1e-10, 0).build();
    }

    private static FlowMap normalMap() {
        return FlowMap.gaussianBuilder(x -> vector(Math.exp(x[0] / 100), x[0] * x[1], x[2]), vector(10, 0, 2),
                new double[][] {{25, 2, 0}, {2, 1, 0}, {0, 0, 0}}, 1e-10, 0).build();
    }

    private static FlowMap cutMap() {
        return FlowMap.gaussianBuilder(x -> vector(Math.max(0, x[0]), x[1], Math.exp(x[1]) * Math.exp(-x[1])),
                vector(10, 0, 2), new double[][] {{25, 0, 0}, {0, 1, 0}, {0, 0, 0}}, 1e-7, 0).build();
    }

    /** Writes the fixtures of a new format: the arguments are the folder and the format's number. */
    public static void main(String[] args) throws IOException {
        for (Map.Entry<String, Supplier<ContinuousOutputModel>> model : models().entrySet()) {
            Files.write(Paths.get(args[0], "model-" + model.getKey() + "-" + args[1] + ".ser"),
                    Storage.write(model.getValue().get()));
        }
        Files.write(Paths.get(args[0], "flow-map-" + args[1] + ".ser"), Storage.write(flowMap()));
        Files.write(Paths.get(args[0], "program-map-" + args[1] + ".ser"), Storage.write(programMap()));
        Files.write(Paths.get(args[0], "normal-map-" + args[1] + ".ser"), Storage.write(normalMap()));
        Files.write(Paths.get(args[0], "cut-map-" + args[1] + ".ser"), Storage.write(cutMap()));
    }

    private static byte[] fixture(String name) throws IOException {
        return Files.readAllBytes(Paths.get("src", "test", "stored", name + ".ser"));
    }

    @Test
    public void modelsOfFormat1Open() throws IOException, ClassNotFoundException {
        for (String name : models().keySet()) {
            ContinuousOutputModel model = Storage.read(fixture("model-" + name + "-1"), ContinuousOutputModel.class);
            for (int k = 0; k <= 50; k++) {
                double t = model.getFinalTime() * k / 50;
                assertThat(name, Arrays.copyOf(Near.stateAt(model, t), 2),
                        closeToVector(vector(Math.sin(t), Math.cos(t)), 1e-8));
                assertThat(name, model.getInterpolatedDerivatives()[0], closeTo(Math.cos(t), 1e-6));
            }
        }
    }

    @Test
    public void flowMapsOfEveryFormatOpen() throws IOException, ClassNotFoundException {
        for (int format = 1; format <= 4; format++) {
            assertIsTheFlow(Storage.read(fixture("flow-map-" + format), FlowMap.class));
        }
        for (int format = 2; format <= 4; format++) {
            FlowMap program = Storage.read(fixture("program-map-" + format), FlowMap.class);
            for (double x = 0; x <= 20; x += 0.5) {
                assertThat(program.apply(vector(x, 1.3)), closeToVector(vector(1.3 / (1 + x), 1.3, 7), 1e-10));
            }
            assertThat(program.getSobolIndices()[1], closeToVector(vector(0, 1), 1e-10));
            assertRefuses(program::getTime, "no times");
        }
    }

    @Test
    public void normalInputsRunsAndErrorsAreKeptFromFormat3On() throws IOException, ClassNotFoundException {
        for (int format = 3; format <= 4; format++) {
            FlowMap map = Storage.read(fixture("normal-map-" + format), FlowMap.class);
            assertThat(map.apply(vector(14, -1, 2)), closeToVector(vector(Math.exp(0.14), -14, 2), 1e-10));
            assertThat(map.getMean(), closeToVector(vector(Math.exp(0.10125), 2, 2), 1e-10));
            assertThat(map.getQuantiles(0, 0.5)[0], closeTo(Math.exp(0.1), 1e-4));
            assertThat(map.getRuns(), greaterThan(40));
            assertThat(map.getErrors()[0], allOf(greaterThan(0.0), lessThan(1e-10)));
        }
    }

    @Test
    public void format4KeepsPiecesOfNormalInputsAndWhatIsConstant() throws IOException, ClassNotFoundException {
        FlowMap map = Storage.read(fixture("cut-map-4"), FlowMap.class);
        for (double x = -10; x <= 30; x += 0.5) {
            assertThat(map.apply(vector(x, 0.3, 2)), closeToVector(vector(Math.max(0, x), 0.3, 1), 1e-7));
        }
        assertThat(map.getMean()[0], closeTo(10.0424535131, 1e-7));
        assertThat(map.getTotalSobolIndices()[2], is(new double[3]));
    }

    @Test
    public void anOlderMapSaysWhatItLacksEvenWhenStoredAgain() throws IOException, ClassNotFoundException {
        FlowMap map = Storage.read(Storage.write(Storage.read(fixture("flow-map-2"), FlowMap.class)), FlowMap.class);
        assertIsTheFlow(map);
        assertRefuses(map::getRuns, "no record");
        assertRefuses(map::getErrors, "no record");
    }

    private static void assertIsTheFlow(FlowMap map) {
        assertThat(map.getPieces(), greaterThan(1));
        for (double x = 0; x <= 20; x += 0.5) {
            assertThat(map.apply(vector(x, 0.3, 2)), closeToVector(vector(x / (1 + x), 2.3, 2), 1e-10));
            assertThat(map.at(0.5).apply(vector(x, 0.3, 2)), closeToVector(vector(x / (1 + x / 2), 1.3, 2), 1e-10));
        }
        assertThat(map.getMean(), closeToVector(vector(1 - Math.log(21) / 20, 2, 2), 1e-10));
        assertRefuses(() -> map.apply(vector(1, 0, 3)), "outside the region");
    }

    @Test
    public void aFlowMapComesBackWithTheSameBitsAndTime() throws IOException, ClassNotFoundException {
        FlowMap map = flowMap().at(0.5);
        FlowMap restored = Storage.read(Storage.write(map), FlowMap.class);
        assertThat(restored.getTime(), is(0.5));
        assertThat(restored.apply(vector(7, 0.1, 2)), is(map.apply(vector(7, 0.1, 2))));
    }

    /** Damage that the reader lets through may change numbers, but the object must work. */
    @Test(timeout = 60_000)
    public void damagedFormsAreRefusedOrStillWork() throws IOException, ClassNotFoundException {
        List<byte[]> forms = new ArrayList<>(Arrays.asList(fixture("flow-map-1"), fixture("normal-map-3"),
                fixture("cut-map-4")));
        for (String name : models().keySet()) {
            forms.add(Storage.write(Storage.lastStep(fixture("model-" + name + "-1"))));
        }
        Random random = new Random(3);
        for (byte[] form : forms) {
            String text = new String(form, StandardCharsets.ISO_8859_1);
            int first = text.indexOf("xpw", text.indexOf("org.koopman")) + 4;
            int refused = 0;
            for (int trial = 0; trial < 1500; trial++) {
                byte[] damaged = form.clone();
                int place = first + random.nextInt(Math.min(form.length - first - 8, trial % 2 == 0 ? 900 : 1 << 20));
                damaged[place] = (byte) (random.nextBoolean() ? random.nextInt(6) - 2 : random.nextInt());
                try {
                    use(Storage.read(damaged, Object.class));
                } catch (IOException e) {
                    refused += e instanceof InvalidObjectException ? 1 : 0;
                }
            }
            assertThat(refused, greaterThan(100));
        }
    }

    private static void use(Object stored) {
        if (stored instanceof StepInterpolator) {
            StepInterpolator step = (StepInterpolator) stored;
            step.setInterpolatedTime(step.getPreviousTime() / 2 + step.getCurrentTime() / 2);
            assertThat(step.getInterpolatedDerivatives().length, is(step.getInterpolatedState().length));
            return;
        }
        FlowMap map = (FlowMap) stored;
        assertThat(map.getMean().length, is(3));
        for (int x = 0; x <= 20; x++) {
            try {
                assertThat(map.getJacobian(vector(x, 0, 2)).length, is(map.apply(vector(x, 0, 2)).length));
            } catch (MathIllegalArgumentException e) {
                assertThat(e.getMessage(), anyOf(containsString("outside the region"), containsString("too far out")));
            }
        }
    }

    @Test
    public void aLaterFormatIsRefusedByItsNumber() throws IOException {
        for (String name : Arrays.asList("flow-map-1", "model-box-1")) {
            byte[] bytes = fixture(name);
            // The number opens the first block of raw data after the name of our class.
            String text = new String(bytes, StandardCharsets.ISO_8859_1);
            bytes[text.indexOf("\0\0\0\1", text.indexOf("xpw", text.indexOf("org.koopman"))) + 3] = 99;
            assertThat(assertThrows(InvalidObjectException.class, () -> Storage.read(bytes, Object.class)).getMessage(),
                    containsString("format 99"));
        }
    }
}
