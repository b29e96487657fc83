package dev.malthus.benchmarks.report;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Sweep;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.labels.ItemLabelAnchor;
import org.jfree.chart.labels.ItemLabelPosition;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.DefaultDrawingSupplier;
import org.jfree.chart.plot.Plot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.data.category.DefaultCategoryDataset;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Draws the plots, as PNG images. */
final class Plots {
  private static final int PANEL_WIDTH = 560;
  private static final int PANEL_HEIGHT = 420;
  private static final int BAR_HEIGHT = 26;
  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  private static final Color GRID = new Color(0xdddddd);

  /** Okabe and Ito's palette, which colour-blind readers can tell apart. The first is ours. */
  private static final int[] COLOURS = {
    0x0072b2, 0xd55e00, 0xe69f00, 0x000000, 0x009e73, 0xcc79a7, 0x56b4e9
  };

  private Plots() {}

  /** Draws rate against threads, and beside it rate against worst wait. */
  static byte[] sweep(Sweep sweep, Results results) throws IOException {
    XYSeriesCollection byThreads = new XYSeriesCollection();
    XYSeriesCollection byWait = new XYSeriesCollection();
    Row detailed = sweep.row(Sweep.DETAILED_THREADS);
    for (String variant : sweep.variants().keySet()) {
      XYSeries line = new XYSeries(variant);
      for (Row row : sweep.rows()) {
        line.add(row.threads(), results.median(row, variant, Metric.RATE) / 1e3);
      }
      byThreads.addSeries(line);
      XYSeries point = new XYSeries(variant);
      point.add(
          results.median(detailed, variant, Metric.WORST_WAIT) / 1e6,
          results.median(detailed, variant, Metric.RATE) / 1e3);
      byWait.addSeries(point);
    }
    BufferedImage image =
        new BufferedImage(2 * PANEL_WIDTH, PANEL_HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    panel(sweep.title(), "threads", byThreads, true)
        .draw(canvas, new Rectangle(0, 0, PANEL_WIDTH, PANEL_HEIGHT));
    panel(detailed.threads() + " threads: up and left is better", "worst wait, ms", byWait, false)
        .draw(canvas, new Rectangle(PANEL_WIDTH, 0, PANEL_WIDTH, PANEL_HEIGHT));
    canvas.dispose();
    return ChartUtils.encodeAsPNG(image);
  }

  /** Draws a bar for each row with a rate target: our rate over that of the row's first peer. */
  static byte[] ratios(List<Verdict> verdicts, Recording recording) throws IOException {
    DefaultCategoryDataset bars = new DefaultCategoryDataset();
    for (Verdict verdict : verdicts) {
      Row row = verdict.row();
      if (verdict.metric() == Metric.RATE && row.firstPeer().equals(verdict.peer())) {
        double ratio = recording.results().ratio(row, row.firstPeer(), Metric.RATE);
        bars.addValue(ratio, "ratio", row.name() + " / " + row.firstPeer());
      }
    }
    BarRenderer renderer = new BarRenderer();
    renderer.setBarPainter(new StandardBarPainter());
    renderer.setShadowVisible(false);
    renderer.setSeriesPaint(0, new Color(COLOURS[0]));
    renderer.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator("{2}x", numbers("0.00")));
    renderer.setDefaultItemLabelsVisible(true);
    renderer.setDefaultPositiveItemLabelPosition(
        new ItemLabelPosition(ItemLabelAnchor.OUTSIDE3, TextAnchor.CENTER_LEFT));
    renderer.setBase(1);
    CategoryAxis rows = new CategoryAxis();
    rows.setMaximumCategoryLabelWidthRatio(0.5f);
    LogAxis ratio = doublings("our rate over the JDK's; the line is level");
    ratio.setUpperMargin(0.12);
    CategoryPlot plot = new CategoryPlot(bars, rows, ratio, renderer);
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    plot.setRangeGridlinePaint(GRID);
    plot.addRangeMarker(new ValueMarker(1, new Color(COLOURS[1]), new BasicStroke(2)));
    JFreeChart chart = chart("Malthus against the JDK", plot, false);
    chart.addSubtitle(
        new TextTitle(
            recording.hardware() + "\n" + recording.jdk(), TITLE.deriveFont(Font.PLAIN, 11)));
    return ChartUtils.encodeAsPNG(
        chart.createBufferedImage(860, 130 + BAR_HEIGHT * bars.getColumnCount()));
  }

  private static JFreeChart panel(
      String title, String across, XYSeriesCollection data, boolean lines) {
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(lines, true);
    double size = lines ? 1.1 : 2;
    for (int series = 0; series < data.getSeriesCount(); series++) {
      Shape shape = DefaultDrawingSupplier.DEFAULT_SHAPE_SEQUENCE[series];
      renderer.setSeriesShape(
          series, AffineTransform.getScaleInstance(size, size).createTransformedShape(shape));
      renderer.setSeriesPaint(series, new Color(COLOURS[series % COLOURS.length]));
      renderer.setSeriesStroke(series, new BasicStroke(series == 0 ? 3 : 1.3f));
    }
    NumberAxis rate = new NumberAxis("thousand operations a second");
    rate.setNumberFormatOverride(numbers("#,##0.#"));
    XYPlot plot = new XYPlot(data, doublings(across), rate, renderer);
    plot.setDomainGridlinePaint(GRID);
    plot.setRangeGridlinePaint(GRID);
    return chart(title, plot, true);
  }

  private static LogAxis doublings(String label) {
    LogAxis axis = new LogAxis(label);
    axis.setBase(2);
    axis.setTickUnit(new NumberTickUnit(1));
    axis.setNumberFormatOverride(numbers("0.###"));
    return axis;
  }

  private static JFreeChart chart(String title, Plot plot, boolean legend) {
    JFreeChart chart = new JFreeChart(title, TITLE, plot, legend);
    chart.setBackgroundPaint(Color.WHITE);
    return chart;
  }

  private static NumberFormat numbers(String pattern) {
    return new DecimalFormat(pattern, DecimalFormatSymbols.getInstance(Locale.ROOT));
  }
}
