package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.empty;
import static org.hamcrest.Matchers.is;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.Test;

/**
 * Holds the public API to the listing in {@code public-api.txt}. A line that a release has had is never changed or
 * removed, since programs are written against it. Today's listing is written to {@code target}, to copy new lines from.
 */
public class PublicApiTest {
    private static final Path LISTED = Paths.get("src", "test", "stored", "public-api.txt");

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static List<Class<?>> classes() throws IOException, URISyntaxException, ClassNotFoundException {
        Path root = Paths.get(AskOptions.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        List<Class<?>> classes = new ArrayList<>();
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.collect(Collectors.toList())) {
                String name = root.relativize(file).toString().replace(File.separatorChar, '.');
                if (name.startsWith("org.") && name.endsWith(".class") && !name.contains(".internal.")) {
                    classes.add(Class.forName(name.substring(0, name.lastIndexOf('.'))));
                }
            }
        }
        classes.removeIf(type -> !isVisible(type.getModifiers()));
        return classes;
    }

    private static Stream<String> signatures(Class<?> type) {
        Stream<String> parents = Stream.concat(Stream.of(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
                .filter(parent -> parent != null && parent != Object.class && isVisible(parent.getModifiers()))
                .map(parent -> "extends " + parent.getName());
        Stream<String> fields = Arrays.stream(type.getDeclaredFields()).filter(field -> isVisible(field.getModifiers()))
                .map(java.lang.reflect.Field::toGenericString);
        Stream<String> methods = Stream.<Executable>concat(Arrays.stream(type.getDeclaredConstructors()),
                Arrays.stream(type.getDeclaredMethods()))
                .filter(method -> isVisible(method.getModifiers()))
                .map(Executable::toGenericString);
        String kind = Modifier.toString(type.getModifiers()) + (type.isInterface() ? "" : " class");
        return Stream.of(Stream.of(kind), parents, fields, methods).flatMap(lines -> lines)
                .map(line -> type.getName() + ": " + line.replace(type.getName() + ".", ""))
                .map(line -> line.replace("org.koopman.ask.", ""));
    }

    @Test
    public void theApiIsTheListedOne() throws Exception {
        List<String> today = classes().stream().flatMap(PublicApiTest::signatures).sorted()
                .collect(Collectors.toList());
        Files.write(Paths.get("target", "public-api.txt"), today);
        List<String> listed = Files.readAllLines(LISTED);
        assertThat("broken", without(listed, today), is(empty()));
        assertThat("new, and not yet listed", without(today, listed), is(empty()));
    }

    private static List<String> without(List<String> lines, List<String> others) {
        return lines.stream().filter(line -> !others.contains(line)).collect(Collectors.toList());
    }
}
