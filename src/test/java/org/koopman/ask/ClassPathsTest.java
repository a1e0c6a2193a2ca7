package org.koopman.ask;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertThrows;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.events.EventHandler.Action;
import org.hipparchus.ode.DenseOutputModel;
import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.util.FastMath;
import org.junit.Test;
import org.koopman.ask.support.Event;
import org.koopman.ask.support.Ivp;
import org.koopman.ask.support.Ode;

/** Each front end works with only its own host on the class path, from the oldest version to the newest. */
public class ClassPathsTest {
    private static final String EXPECTED = "0.8415 0.8415 0.8415 is NaN";

    /** Runs a box, a tube, a stiff tube and a failure under Commons Math. */
    public static final class CommonsUser implements Callable<String> {
        @Override
        public String call() {
            StringBuilder out = new StringBuilder();
            for (double rate : new double[] {0, 1, 1e6, Double.NaN}) {
                AskIntegrator integrator = new AskIntegrator(0, 1, 1e-9, 1e-9);
                new Event((t, y) -> t - 0.5, Action.RESET_DERIVATIVES).watch(integrator);
                try {
                    out.append(round(Ivp.of(1, new double[] {0, 1}, (t, y, v) -> field(rate, t, y, v))
                            .solve(integrator)[0]));
                } catch (MathIllegalStateException e) {
                    out.append(e.getMessage().replaceAll(".*(is NaN).*", "$1"));
                }
            }
            return out.toString();
        }
    }

    /** The same under Hipparchus. */
    public static final class HipparchusUser implements Callable<String> {
        @Override
        public String call() {
            StringBuilder out = new StringBuilder();
            for (double rate : new double[] {0, 1, 1e6, Double.NaN}) {
                org.koopman.ask.hipparchus.AskIntegrator integrator =
                        new org.koopman.ask.hipparchus.AskIntegrator(0, 1, 1e-9, 1e-9);
                DenseOutputModel model = new DenseOutputModel();
                integrator.addStepHandler(model);
                try {
                    integrator.integrate(new Ode(2, (t, y, v) -> field(rate, t, y, v)),
                            new ODEState(0, new double[] {0, 1}), 30);
                    out.append(integrator.getStatistics().getSteps() > 0
                            ? round(model.getInterpolatedState(1).getPrimaryState()[0]) : "");
                } catch (org.hipparchus.exception.MathIllegalStateException e) {
                    out.append(e.getMessage().replaceAll(".*(is NaN).*", "$1"));
                }
            }
            return out.toString();
        }
    }

    /** The first component is sin t at any rate. */
    static void field(double rate, double t, double[] y, double[] v) {
        v[0] = y[1] + rate * (Math.sin(t) - y[0]);
        v[1] = -y[0];
    }

    static String round(double value) {
        return Math.round(1e4 * value) / 1e4 + " ";
    }

    private static URL home(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }

    /** The build copies these jars. */
    private static URL jar(String name) throws IOException {
        Path jar = Paths.get("target", "other-hosts", name + ".jar");
        assertThat(jar.toString(), Files.exists(jar));
        return jar.toUri().toURL();
    }

    private static void assertRuns(Class<?> user, Class<?> absent, URL... host) throws Exception {
        assertThat(run(user, absent, host), containsString(EXPECTED));
    }

    private static String run(Class<?> user, Class<?> absent, URL... host) throws Exception {
        List<URL> path = new ArrayList<>(Arrays.asList(host));
        path.add(home(AskOptions.class));
        path.add(home(ClassPathsTest.class));
        try (URLClassLoader loader = new URLClassLoader(path.toArray(new URL[0]), null)) {
            assertThrows(ClassNotFoundException.class, () -> loader.loadClass(absent.getName()));
            Callable<?> program = (Callable<?>) loader.loadClass(user.getName()).getConstructor().newInstance();
            return String.valueOf(program.call());
        }
    }

    @Test
    public void commonsMathAlone() throws Exception {
        assertRuns(CommonsUser.class, ODEIntegrator.class, home(FirstOrderIntegrator.class));
        assertRuns(CommonsUser.class, ODEIntegrator.class, jar("commons-math3-3.2"));
    }

    @Test
    public void hipparchusAlone() throws Exception {
        assertRuns(HipparchusUser.class, FirstOrderIntegrator.class, home(ODEIntegrator.class), home(FastMath.class));
        assertRuns(HipparchusUser.class, FirstOrderIntegrator.class, jar("hipparchus-ode-3.1"),
                jar("hipparchus-core-3.1"));
        assertRuns(HipparchusUser.class, FirstOrderIntegrator.class, jar("hipparchus-ode-4.0.3"),
                jar("hipparchus-core-4.0.3"));
    }

    @Test
    public void aCommonsMathThatIsTooOldIsNamed() throws Exception {
        for (String version : Arrays.asList("3.0", "3.1.1")) {
            assertThat(run(CommonsUser.class, ODEIntegrator.class, jar("commons-math3-" + version)),
                    containsString("need Commons Math 3.2 or later"));
        }
    }
}
