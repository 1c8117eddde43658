package io.lsd.experiments;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.StandardChartTheme;
import org.jfree.chart.axis.LogarithmicAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.category.DefaultCategoryDataset;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** PNG charts, drawn with no display. Series keep the order in which they first appear. */
public final class Chart {
  static {
    System.setProperty("java.awt.headless", "true");
  }

  /** Okabe and Ito's palette, which colour-blind readers can tell apart. */
  private static final int[] COLOURS = {
    0x0072B2, 0xD55E00, 0x009E73, 0xE69F00, 0xCC79A7, 0x56B4E9, 0x000000, 0x999999
  };

  private static final int WIDTH = 960;
  private static final int HEIGHT = 560;

  /** One point of a line. Points are joined in the order given. */
  public record Point(String series, double x, double y) {}

  /** One bar. Bars of one category stand together. */
  public record Bar(String series, String category, double value) {}

  private Chart() {}

  /** Lines with markers. A logarithmic y axis leaves out the points that are not positive. */
  public static void lines(
      Path png, String title, String xLabel, String yLabel, boolean logY, List<Point> points) {
    Map<String, XYSeries> lines = new LinkedHashMap<>();
    for (Point point : points) {
      if (!logY || point.y() > 0) {
        lines
            .computeIfAbsent(point.series(), name -> new XYSeries(name, false))
            .add(point.x(), point.y());
      }
    }
    XYSeriesCollection data = new XYSeriesCollection();
    lines.values().forEach(data::addSeries);
    NumberAxis y = logY && !lines.isEmpty() ? logarithmic(yLabel) : new NumberAxis(yLabel);
    y.setNumberFormatOverride(numbers());
    NumberAxis x = new NumberAxis(xLabel);
    x.setNumberFormatOverride(numbers());
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, true);
    JFreeChart chart = new JFreeChart(title, new XYPlot(data, x, y, renderer));
    theme().apply(chart);
    for (int series = 0; series < lines.size(); series++) {
      renderer.setSeriesPaint(series, colour(series));
      renderer.setSeriesStroke(series, new BasicStroke(2.5f));
    }
    save(png, chart, HEIGHT);
  }

  /** Horizontal bars, each with its value written beside it. */
  public static void bars(Path png, String title, String valueLabel, List<Bar> bars) {
    DefaultCategoryDataset data = new DefaultCategoryDataset();
    bars.forEach(bar -> data.addValue(bar.value(), bar.series(), bar.category()));
    boolean legend = data.getRowCount() > 1;
    JFreeChart chart =
        ChartFactory.createBarChart(
            title, "", valueLabel, data, PlotOrientation.HORIZONTAL, legend, false, false);
    theme().apply(chart);
    CategoryPlot plot = chart.getCategoryPlot();
    plot.getDomainAxis().setMaximumCategoryLabelWidthRatio(0.45f);
    plot.getRangeAxis().setUpperMargin(0.15);
    ((NumberAxis) plot.getRangeAxis()).setNumberFormatOverride(numbers());
    BarRenderer renderer = (BarRenderer) plot.getRenderer();
    renderer.setItemMargin(0.05);
    renderer.setDefaultItemLabelGenerator(new StandardCategoryItemLabelGenerator("{2}", numbers()));
    renderer.setDefaultItemLabelsVisible(true);
    for (int series = 0; series < data.getRowCount(); series++) {
      renderer.setSeriesPaint(series, colour(series));
    }
    save(png, chart, Math.max(HEIGHT, 160 + 24 * data.getRowCount() * data.getColumnCount()));
  }

  /** It starts at a power of ten, since only those get labels. */
  private static NumberAxis logarithmic(String label) {
    LogarithmicAxis axis = new LogarithmicAxis(label);
    axis.setAutoRangeNextLogFlag(true);
    return axis;
  }

  private static StandardChartTheme theme() {
    StandardChartTheme theme = new StandardChartTheme("lsd");
    theme.setExtraLargeFont(new Font(Font.SANS_SERIF, Font.BOLD, 18));
    theme.setLargeFont(new Font(Font.SANS_SERIF, Font.PLAIN, 15));
    theme.setRegularFont(new Font(Font.SANS_SERIF, Font.PLAIN, 14));
    theme.setPlotBackgroundPaint(Color.WHITE);
    theme.setPlotOutlinePaint(Color.WHITE);
    theme.setDomainGridlinePaint(Color.LIGHT_GRAY);
    theme.setRangeGridlinePaint(Color.LIGHT_GRAY);
    theme.setBarPainter(new StandardBarPainter());
    return theme;
  }

  private static Color colour(int series) {
    return new Color(COLOURS[series % COLOURS.length]);
  }

  private static NumberFormat numbers() {
    return new DecimalFormat("#,##0.##", DecimalFormatSymbols.getInstance(Locale.ROOT));
  }

  private static void save(Path png, JFreeChart chart, int height) {
    // Room for the last label of the axis.
    chart.setPadding(new RectangleInsets(0, 0, 0, 30));
    try {
      ChartUtils.saveChartAsPNG(png.toFile(), chart, WIDTH, height);
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot write " + png + ": " + failure.getMessage(), failure);
    }
  }
}
