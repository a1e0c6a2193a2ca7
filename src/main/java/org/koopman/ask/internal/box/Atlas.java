package org.koopman.ask.internal.box;

import java.util.ArrayList;
import java.util.List;
import org.koopman.ask.internal.options.Tolerance;
import org.koopman.ask.internal.step.Limits;

/** The patches sampled so far, under a memory cap. The one that has gone unused for longest is dropped first. */
public final class Atlas {
    /** Room for the confirmed orbit of a chaotic attractor, and small beside any heap. */
    public static final long DEFAULT_BYTES = 32L << 20;
    /** Bounds the search for a patch. */
    private static final int MAX_PATCHES = 1024;

    /** The account of what sampling has cost and saved. It lives as long as the samples may. */
    final SampleBudget sampleBudget = new SampleBudget();

    /** The latest used is last. */
    private final List<Patch> patches = new ArrayList<>();
    private final long limit;
    private Tolerance tolerance;
    private long bytes;
    /** Whether any patch may hold something that real calls have confirmed. */
    private boolean trusting;
    /** Scratch space for steps in the patches. It is made with the first patch, and all runs share it. */
    private KoopmanSeries series;
    private PatchPlacement placement;

    /** An empty atlas that holds at most the given bytes, besides the patch in use. */
    public Atlas(long limit) {
        this.limit = limit;
    }

    /** Sets the tolerances from here on. What was sampled and confirmed under others does not hold for them. */
    void serve(Tolerance wanted) {
        if (wanted != tolerance && (tolerance == null || !tolerance.isSameAs(wanted))) {
            clear();
            placement = null;
            series = null;
        }
        tolerance = wanted;
    }

    /** What has been learned of where the solution goes and of how large a box can be. */
    PatchPlacement placement() {
        if (placement == null) {
            placement = new PatchPlacement(tolerance.dimension());
        }
        return placement;
    }

    KoopmanSeries series() {
        if (series == null) {
            series = new KoopmanSeries(tolerance.dimension());
        }
        return series;
    }

    /** The latest used patch in which a step of about this length may start, or null. */
    Patch find(double[] state, double length, Limits limits) {
        int last = patches.size() - 1;
        for (int k = last; k >= 0; k--) {
            Patch patch = patches.get(k);
            if (patch.serves(state, length, limits)) {
                if (k < last) {
                    patches.add(patches.remove(k));
                }
                return patch;
            }
        }
        return null;
    }

    void add(Patch patch) {
        patches.add(patch);
        account(patch.bytes());
    }

    /** Whether the patch in use may take this much more memory, at the cost of the others if need be. */
    boolean hasRoom(Patch patch, long more) {
        trusting = true;
        return patch.bytes() + more <= limit;
    }

    /** Records that the patch in use has grown. */
    void account(long more) {
        bytes += more;
        while (patches.size() > 1 && (bytes > limit || patches.size() > MAX_PATCHES)) {
            bytes -= patches.remove(0).bytes();
        }
    }

    /** The memory in use. */
    public long bytes() {
        return bytes;
    }

    /** Keeps the samples, and has every stretch of orbit checked again before it counts as confirmed. */
    void distrust() {
        if (trusting) {
            bytes = 0;
            for (Patch patch : patches) {
                patch.distrust();
                bytes += patch.bytes();
            }
        }
        trusting = false;
    }

    void clear() {
        patches.clear();
        bytes = 0;
    }
}
