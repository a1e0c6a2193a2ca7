package org.koopman.ask.studies;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** A grid of plots, saved as one PNG with its data beside it as CSV. */
final class Figure {
    /** Colors that stay apart under color blindness (Okabe and Ito). */
    private static final Color[] COLORS = {new Color(0x0072B2), new Color(0xD55E00), new Color(0x009E73),
        new Color(0xCC79A7), new Color(0xE69F00), new Color(0x000000), new Color(0x56B4E9)};
    private static final Marker[] MARKERS = {SeriesMarkers.CIRCLE, SeriesMarkers.SQUARE, SeriesMarkers.DIAMOND,
        SeriesMarkers.TRIANGLE_UP, SeriesMarkers.TRIANGLE_DOWN, SeriesMarkers.CROSS, SeriesMarkers.PLUS};
    /** A curve with more points than this is drawn without markers. */
    private static final int MARKED = 40;

    private final int columns;
    private final List<XYChart> panels = new ArrayList<>();
    private final Table data = new Table("panel", "curve", "x", "y");

    /** Which axes are logarithmic. */
    enum Scale { LINEAR, LOG_Y, LOG_BOTH }

    Figure(int columns) {
        this.columns = columns;
    }

    /** Starts the next plot. */
    void panel(String title, String x, String y, Scale scale) {
        XYChart chart = new XYChartBuilder().width(560).height(420).title(title).xAxisTitle(x).yAxisTitle(y).build();
        Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 13);
        chart.getStyler().setXAxisLogarithmic(scale == Scale.LOG_BOTH).setYAxisLogarithmic(scale != Scale.LINEAR)
                .setLocale(Locale.ROOT).setPlotGridLinesColor(new Color(0xDDDDDD))
                .setAxisTickLabelsFont(font).setAxisTitleFont(font)
                .setLegendPosition(Styler.LegendPosition.OutsideE).setLegendFont(font.deriveFont(12f))
                .setLegendBorderColor(Color.WHITE).setChartBackgroundColor(Color.WHITE).setMarkerSize(6)
                .setSeriesColors(COLORS).setSeriesMarkers(MARKERS);
        if (scale != Scale.LINEAR) {
            chart.getStyler().setYAxisDecimalPattern("0E0");
        }
        if (scale == Scale.LOG_BOTH) {
            chart.getStyler().setXAxisDecimalPattern("0E0");
        }
        panels.add(chart);
    }

    /** Adds a curve of points (x, y) to the latest plot. A point that is not finite is in the data and not drawn. */
    void curve(String name, List<double[]> points) {
        XYChart chart = panels.get(panels.size() - 1);
        points.forEach(point -> data.add(chart.getTitle(), name, point[0], point[1]));
        boolean logarithmic = chart.getStyler().isYAxisLogarithmic();
        List<double[]> drawn = points.stream().filter(p -> Double.isFinite(p[0] + p[1]) && (p[1] > 0 || !logarithmic))
                .collect(Collectors.toList());
        XYSeries series = chart.addSeries(name, drawn.stream().mapToDouble(p -> p[0]).toArray(),
                drawn.stream().mapToDouble(p -> p[1]).toArray());
        widen(chart, drawn.stream().mapToDouble(p -> p[0]).summaryStatistics());
        series.setLineStyle(new BasicStroke(1.4f));
        if (points.size() > MARKED) {
            series.setMarker(SeriesMarkers.NONE);
        }
    }

    /** Ends a logarithmic x axis on powers of ten, so that it has two labels at least, and a time axis on 0. */
    private static void widen(XYChart chart, DoubleSummaryStatistics x) {
        XYStyler style = chart.getStyler();
        if (style.isXAxisLogarithmic()) {
            double low = Math.pow(10, Math.floor(Math.log10(x.getMin())));
            double high = Math.pow(10, Math.ceil(Math.log10(x.getMax())));
            style.setXAxisMin(style.getXAxisMin() == null ? low : Math.min(low, style.getXAxisMin()));
            style.setXAxisMax(style.getXAxisMax() == null ? high : Math.max(high, style.getXAxisMax()));
        } else if ("t".equals(chart.getXAxisTitle())) {
            style.setXAxisMin(0.0)
                    .setxAxisTickLabelsFormattingFunction(t -> t % 5 == 0 ? "" + t.intValue() : " ");
        }
    }

    /** Adds the curve that a function traces over some values of a parameter. */
    void curve(String name, double[] parameters, DoubleFunction<double[]> point) {
        curve(name, Arrays.stream(parameters).mapToObj(point).collect(Collectors.toList()));
    }

    /** Draws a curve of the latest plot as markers alone. */
    void dropLine(String name) {
        panels.get(panels.size() - 1).getSeriesMap().get(name)
                .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.Scatter).setMarker(SeriesMarkers.DIAMOND);
    }

    void save(Path folder, String name) throws IOException {
        data.save(folder, name);
        BitmapEncoder.saveBitmap(panels, panels.size() / columns, columns, folder.resolve(name).toString(),
                BitmapEncoder.BitmapFormat.PNG);
    }
}
