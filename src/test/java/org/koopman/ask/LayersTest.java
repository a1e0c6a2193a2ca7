package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.everyItem;
import static org.hamcrest.Matchers.greaterThanOrEqualTo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.Test;

/** Imports point down the list of packages, so there is no cycle. */
public class LayersTest {
    private static final List<String> LAYERS = Arrays.asList("", ".internal.ensemble", ".internal.commons", ".internal.run",
            ".internal.box", ".internal.tube", ".internal.stiff", ".internal.control",
            ".internal.koopman", ".internal.field", ".internal.spectral", ".internal.linear", ".internal");
    private static final Pattern OWN = Pattern.compile("^(?:package|import) org\\.koopman\\.ask((?:\\.[a-z]+)*)[.;].*");

    @Test
    public void importsPointDown() throws IOException {
        try (Stream<Path> files = Files.walk(Paths.get("src", "main", "java"))) {
            for (Path file : files.filter(Files::isRegularFile).collect(Collectors.toList())) {
                List<Integer> layers = Files.readAllLines(file).stream().map(OWN::matcher).filter(m -> m.matches())
                        .map(m -> LAYERS.indexOf(m.group(1))).collect(Collectors.toList());
                assertThat(file.toString(), layers.get(0), greaterThanOrEqualTo(0));
                assertThat(file.toString(), layers, everyItem(greaterThanOrEqualTo(layers.get(0))));
            }
        }
    }
}
