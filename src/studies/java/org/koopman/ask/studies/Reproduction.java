package org.koopman.ask.studies;

import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.LinkedHashMap;
import java.util.Map;

/** Regenerates the paper's studies, as CSV and PNG files in the folder given. */
public final class Reproduction {
    /** One study. */
    private interface Study {
        void run(Path folder) throws IOException;
    }

    private Reproduction() {
    }

    public static void main(String[] args) throws IOException {
        Path folder = Paths.get(args[0]);
        Map<String, Study> studies = new LinkedHashMap<>();
        studies.put("error against points, check points and radius", Convergence::run);
        studies.put("error over time, and trajectories", Evolution::run);
        studies.put("tables 1 and 2", PaperTables::runFixedStep);
        studies.put("table 3", PaperTables::runEnsemble);
        studies.put("error against calls and against time", Efficiency::run);
        studies.put("sparse grids", SparseGrids::run);
        int started = 0;
        for (Map.Entry<String, Study> study : studies.entrySet()) {
            System.out.println("[" + ++started + "/" + studies.size() + "] " + study.getKey());
            study.getValue().run(folder);
        }
        System.out.println("Wrote " + folder);
    }
}
