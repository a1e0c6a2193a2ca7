package org.koopman.ask.studies;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Rows of results, for the console and for a CSV file. */
final class Table {
    private final List<List<String>> rows = new ArrayList<>();

    Table(String... header) {
        rows.add(Arrays.asList(header));
    }

    /** Adds a row. Doubles get four digits. */
    void add(Object... cells) {
        rows.add(Arrays.stream(cells).map(cell -> cell instanceof Double ? String.format(Locale.ROOT, "%.4g", cell)
                : String.valueOf(cell)).collect(Collectors.toList()));
    }

    void print() {
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int k = 0; k < row.size(); k++) {
                int column = k;
                int width = rows.stream().mapToInt(other -> other.get(column).length()).max().orElse(1);
                line.append(String.format(k == 0 ? "%-" + width + "s" : "  %" + width + "s", row.get(k)));
            }
            System.out.println(line);
        }
        System.out.println();
    }

    void save(Path folder, String name) throws IOException {
        Files.createDirectories(folder);
        Files.write(folder.resolve(name + ".csv"), rows.stream()
                .map(row -> row.stream().map(cell -> cell.contains(",") ? '"' + cell + '"' : cell)
                        .collect(Collectors.joining(",")))
                .collect(Collectors.toList()));
    }

    void printAndSave(Path folder, String name) throws IOException {
        print();
        save(folder, name);
    }
}
