package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Sweep;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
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
  private static final int PANELS_ACROSS = 3;
  private static final int BAR_HEIGHT = 26;
  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  private static final Color GRID = new Color(0xdddddd);

  /** Okabe and Ito's palette, which colour-blind readers can tell apart. The first is ours. */
  private static final int[] COLOURS = {
    0x0072b2, 0xd55e00, 0xe69f00, 0x000000, 0x009e73, 0xcc79a7, 0x56b4e9
  };

  private Plots() {}

  /** Draws a panel for each sweep: the rate of each variant against the threads. */
  static byte[] sweeps(List<Sweep> sweeps, Results results) throws IOException {
    int across = Math.min(sweeps.size(), PANELS_ACROSS);
    int down = (sweeps.size() + across - 1) / across;
    BufferedImage image =
        new BufferedImage(across * PANEL_WIDTH, down * PANEL_HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    canvas.fillRect(0, 0, image.getWidth(), image.getHeight());
    for (int index = 0; index < sweeps.size(); index++) {
      Sweep sweep = sweeps.get(index);
      XYSeriesCollection lines = new XYSeriesCollection();
      for (String variant : sweep.row(1).sideNames()) {
        XYSeries line = new XYSeries(variant);
        for (int threads : Sweep.THREADS) {
          line.add(threads, results.median(sweep.row(threads), variant, RATE) / 1e3);
        }
        lines.addSeries(line);
      }
      int left = index % across * PANEL_WIDTH;
      int top = index / across * PANEL_HEIGHT;
      panel(sweep.title(), lines).draw(canvas, new Rectangle(left, top, PANEL_WIDTH, PANEL_HEIGHT));
    }
    canvas.dispose();
    return ChartUtils.encodeAsPNG(image);
  }

  /** Draws a bar for each verdict: our rate over the peer's, unless either ran out of heap. */
  static byte[] ratios(String title, List<Verdict> verdicts) throws IOException {
    DefaultCategoryDataset bars = new DefaultCategoryDataset();
    for (Verdict verdict : verdicts) {
      String load = verdict.row().description();
      double ratio = verdict.ratio();
      if (ratio > 0 && Double.isFinite(ratio)) {
        bars.addValue(Double.parseDouble(Ratio.brief(ratio)), "ratio", load);
      } else {
        bars.addValue(
            null, "ratio", load + (ratio > 1 ? " (the JDK's runs out of heap)" : " (out of heap)"));
      }
    }
    Sample.Setting setting =
        verdicts.get(0).results().samples(List.of(verdicts.get(0).row())).stream()
            .filter(run -> run.side().equals(OURS))
            .findFirst()
            .orElseThrow()
            .setting();
    BarRenderer renderer = new BarRenderer();
    renderer.setBarPainter(new StandardBarPainter());
    renderer.setShadowVisible(false);
    renderer.setSeriesPaint(0, new Color(COLOURS[0]));
    renderer.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator("{2}x", numbers("0.0#")));
    renderer.setDefaultItemLabelsVisible(true);
    renderer.setDefaultPositiveItemLabelPosition(
        new ItemLabelPosition(ItemLabelAnchor.OUTSIDE3, TextAnchor.CENTER_LEFT));
    renderer.setBase(1);
    CategoryAxis rows = new CategoryAxis();
    rows.setMaximumCategoryLabelWidthRatio(0.55f);
    LogAxis ratio = doublings("our rate over the JDK's; the line is level");
    ratio.setUpperMargin(0.12);
    CategoryPlot plot = new CategoryPlot(bars, rows, ratio, renderer);
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    plot.setRangeGridlinePaint(GRID);
    plot.addRangeMarker(new ValueMarker(1, new Color(COLOURS[1]), new BasicStroke(2)));
    JFreeChart chart = chart(title, plot, false);
    chart.addSubtitle(
        new TextTitle(
            setting.machine() + ", JDK " + setting.jdk(), TITLE.deriveFont(Font.PLAIN, 11)));
    return ChartUtils.encodeAsPNG(
        chart.createBufferedImage(960, 130 + BAR_HEIGHT * bars.getColumnCount()));
  }

  private static JFreeChart panel(String title, XYSeriesCollection data) {
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, true);
    for (int series = 0; series < data.getSeriesCount(); series++) {
      renderer.setSeriesPaint(series, new Color(COLOURS[series % COLOURS.length]));
      renderer.setSeriesStroke(series, new BasicStroke(series == 0 ? 3 : 1.3f));
    }
    NumberAxis rate = new NumberAxis("thousand operations a second");
    rate.setNumberFormatOverride(numbers("#,##0.#"));
    XYPlot plot = new XYPlot(data, doublings("threads"), rate, renderer);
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
