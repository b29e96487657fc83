package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.OURS;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.OverloadRows;
import dev.malthus.benchmarks.rows.Row;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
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
  private static final int BAR_HEIGHT = 26;
  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  private static final Color GRID = new Color(0xdddddd);

  /** Okabe and Ito's palette, which colour-blind readers can tell apart. The first is ours. */
  private static final int[] COLOURS = {
    0x0072b2, 0xd55e00, 0xe69f00, 0x000000, 0x009e73, 0xcc79a7, 0x56b4e9
  };

  private Plots() {}

  /** Draws each side's goodput against the offered load, in the rows of {@code OverloadRows}. */
  static byte[] goodput(String title, List<Row> rows, Results results) throws IOException {
    XYSeriesCollection lines = new XYSeriesCollection();
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, true);
    for (String side : rows.get(0).sideNames()) {
      if (results.runs(rows.get(0), side) == 0) {
        continue;
      }
      XYSeries line = new XYSeries(side);
      for (int index = 0; index < rows.size(); index++) {
        if (results.runs(rows.get(index), side) > 0) {
          double goodput = results.median(rows.get(index), side, Metric.GOODPUT);
          line.add((double) OverloadRows.PERCENTS.get(index), 100 * goodput);
        }
      }
      int series = lines.getSeriesCount();
      renderer.setSeriesPaint(series, new Color(COLOURS[series]));
      renderer.setSeriesStroke(series, new BasicStroke(series == 0 ? 3 : 1.3f));
      lines.addSeries(line);
    }
    NumberAxis offered = new NumberAxis("calls offered, in % of the capacity");
    XYPlot plot =
        new XYPlot(lines, offered, new NumberAxis("calls answered in time, in % of it"), renderer);
    plot.setDomainGridlinePaint(GRID);
    plot.setRangeGridlinePaint(GRID);
    return ChartUtils.encodeAsPNG(chart(title, plot, true).createBufferedImage(720, 400));
  }

  /** Draws a bar for each verdict: our rate over the peer's, unless either ran out of heap. */
  static byte[] ratios(String title, List<Verdict> verdicts) throws IOException {
    DefaultCategoryDataset bars = new DefaultCategoryDataset();
    for (Verdict verdict : verdicts) {
      String load = verdict.row().description();
      double ratio = verdict.ratio();
      if (ratio > 0 && Double.isFinite(ratio)) {
        bars.addValue(Double.parseDouble(Ratio.rough(ratio)), "ratio", load);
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
