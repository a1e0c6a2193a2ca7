package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.matchesPattern;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.Test;
import org.koopman.ask.examples.BouncingBall;
import org.koopman.ask.examples.ControlLoop;
import org.koopman.ask.examples.DrugBand;
import org.koopman.ask.examples.Eigenpairs;
import org.koopman.ask.examples.Ensemble;
import org.koopman.ask.examples.EpidemicFit;
import org.koopman.ask.examples.FewerCalls;
import org.koopman.ask.examples.FirstMap;
import org.koopman.ask.examples.FixedGrid;
import org.koopman.ask.examples.HipparchusSwap;
import org.koopman.ask.examples.OrekitCloud;
import org.koopman.ask.examples.OrekitOrbit;
import org.koopman.ask.examples.OutputLoop;
import org.koopman.ask.examples.Sensitivities;
import org.koopman.ask.examples.SlowModels;
import org.koopman.ask.examples.StepChart;
import org.koopman.ask.examples.StiffKinetics;
import org.koopman.ask.examples.Swap;
import org.koopman.ask.internal.Message;

/** The examples run and print what they should, and the manual quotes them and the messages faithfully. */
public class ManualTest {
    private static String output(Consumer<String[]> example) {
        PrintStream console = System.out;
        Locale locale = Locale.getDefault(Locale.Category.FORMAT);
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        try {
            System.setOut(new PrintStream(printed, true));
            Locale.setDefault(Locale.Category.FORMAT, Locale.ROOT);
            example.accept(new String[0]);
        } finally {
            System.setOut(console);
            Locale.setDefault(Locale.Category.FORMAT, locale);
        }
        return printed.toString();
    }

    /** The files under a folder with an ending, joined, and with each line's indentation removed. */
    private static String text(String folder, String ending) throws IOException {
        StringBuilder text = new StringBuilder();
        try (Stream<Path> files = Files.walk(Paths.get(folder))) {
            for (Path file : files.filter(path -> path.toString().endsWith(ending)).collect(Collectors.toList())) {
                Files.readAllLines(file).forEach(line -> text.append(line.trim()).append('\n'));
            }
        }
        return text.toString();
    }

    @Test
    public void theExamplesPrintTheRightAnswers() {
        assertThat(output(Swap::main), containsString("recovered 0.91569992"));
        assertThat(output(BouncingBall::main), allOf(containsString("t = 7.002143"), containsString("0.841029")));
        assertThat(output(FixedGrid::main), containsString("10.0  -0.998950"));
        assertThat(output(StiffKinetics::main), containsString("1.7866e-02 7.274"));
        assertThat(output(Sensitivities::main),
                allOf(containsString("equations -0.65831"), containsString("flow map -0.65831")));
        assertThat(output(Ensemble::main), allOf(containsString("0.984 by quadrature"), containsString("-0.998950")));
        assertThat(output(Eigenpairs::main), allOf(containsString("-0.60 real"), containsString("-2.00 artifact")));
        assertThat(output(FewerCalls::main), allOf(containsString("leg 2"), containsString("angle 0.995801")));
        assertThat(output(OutputLoop::main), containsString("t = 20.0: angle 0.99580068"));
        assertThat(output(ControlLoop::main), containsString("angle 1.00000"));
        assertThat(output(EpidemicFit::main), containsString("contact 0.421 +- 0.001, recovery 0.192"));
        assertThat(output(OrekitCloud::main), allOf(containsString("linear: standard deviations of 78, 0.23 and 0.20"),
                containsString("moments: standard deviations of 78, 0.64")));
        assertThat(output(StepChart::main), matchesPattern("(?s).*1.0e\\+01 [|] +R.*1.0e-02 [|]S.*"));
        assertThat(output(FirstMap::main), containsString("mean 0.5726, deviation 0.0659"));
        assertThat(output(DrugBand::main), matchesPattern("(?s).*24.00 0.12 to 0.52 .* 0.94 .*"));
        assertThat(output(HipparchusSwap::main), containsString("recovered 0.91569992"));
        assertThat(output(OrekitOrbit::main),
                allOf(containsString("x = 3522155 m and dx/dx0 = -242.4"), containsString("builder, x = 3522155 m")));
    }

    @Test
    public void everyCodeSampleIsPartOfAnExample() throws IOException {
        String examples = text("src/examples", ".java");
        String[] parts = (text("README.md", ".md") + text("docs", ".md")).split("```java\n");
        assertThat(parts.length, greaterThan(1));
        for (int k = 1; k < parts.length; k++) {
            assertThat(examples, containsString(parts[k].substring(0, parts[k].indexOf("```"))));
        }
    }

    @Test
    public void theSummariesInTheManualAreTheExamplesOwn() throws IOException {
        String printed = output(SlowModels::main).replaceAll("\\R *", "\n");
        String[] parts = text("docs/slow.md", ".md").split("```text\n");
        assertThat(parts.length, is(4));
        for (int k = 1; k < parts.length; k++) {
            assertThat(printed, containsString(parts[k].substring(0, parts[k].indexOf("```"))));
        }
    }

    @Test
    public void everyMessageHasItsRemedy() throws IOException {
        String limits = text("docs/limits.md", ".md");
        for (Message message : Message.values()) {
            String opening = message.pattern().replaceAll("\\{\\d}", "\u2026").split(":")[0];
            assertThat(limits, containsString("`" + opening));
        }
    }
}
