package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.is;
import static org.hamcrest.Matchers.not;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.BeforeClass;
import org.junit.Test;

/** Imports point down the list of packages, so there is no cycle, and the engine knows no host. */
public class LayersTest {
    private static final List<String> LAYERS = Arrays.asList(".hipparchus", "", ".internal.ensemble",
            ".internal.commons", ".internal.run", ".internal.guard", ".internal.box", ".internal.lobatto",
            ".internal.radau", ".internal.jacobian", ".internal.step", ".internal.peer", ".internal.options",
            ".internal.paper", ".internal.koopman", ".internal.field", ".internal.spectral", ".internal.linear",
            ".internal", ".trace");
    private static final Pattern OWN = Pattern.compile("^(?:package|import) org\\.koopman\\.ask((?:\\.[a-z]+)*)[.;].*");
    /** The package and import lines of each source file. */
    private static final Map<String, List<String>> HEADS = new TreeMap<>();

    @BeforeClass
    public static void readSources() throws IOException {
        try (Stream<Path> files = Files.walk(Paths.get("src", "main", "java"))) {
            for (Path file : files.filter(Files::isRegularFile).collect(Collectors.toList())) {
                HEADS.put(file.toString(), Files.readAllLines(file).stream()
                        .filter(line -> line.matches("(package|import) .*")).collect(Collectors.toList()));
            }
        }
    }

    /** The layer of a file, and then those that it imports from. */
    private static List<Integer> layers(List<String> head) {
        return head.stream().map(OWN::matcher).filter(Matcher::matches).map(m -> LAYERS.indexOf(m.group(1)))
                .collect(Collectors.toList());
    }

    @Test
    public void importsPointDown() {
        HEADS.forEach((file, head) -> {
            assertThat(file, layers(head).get(0), greaterThanOrEqualTo(0));
            assertThat(file, layers(head), everyItem(greaterThanOrEqualTo(layers(head).get(0))));
        });
    }

    @Test
    public void schemesAndGuardsDoNotKnowEachOther() {
        int first = LAYERS.indexOf(".internal.guard");
        int last = LAYERS.indexOf(".internal.radau");
        HEADS.forEach((file, head) -> {
            int own = layers(head).get(0);
            for (int other = own + 1; own >= first && other <= last; other++) {
                assertThat(file, layers(head), not(hasItem(other)));
            }
        });
    }

    @Test
    public void eachHostStaysInItsOwnLayers() {
        HEADS.forEach((file, head) -> {
            int layer = layers(head).get(0);
            // Stored data pins this adapter to its package.
            boolean commons = layer > 0 && layer < LAYERS.indexOf(".internal.run")
                    || file.endsWith("ExpansionInterpolator.java");
            assertThat(file, commons || head.stream().noneMatch(line -> line.contains("org.apache")), is(true));
            if (layer > 0) {
                assertThat(file, head, everyItem(not(containsString("org.hipparchus"))));
            }
        });
    }
}
