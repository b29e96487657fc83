package dev.malthus.benchmarks.report;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.referee.Figures;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes raw results into the page. A section with no raw results keeps what the page has. */
public final class Renderer {
  private static final String PLOTS = "plots/";

  private final Page page;

  private Renderer(Page page) {
    this.page = page;
  }

  /** Renders every section that has raw results in the folder, and saves the page. */
  public static void render(Path rawFolder, Page page) throws IOException {
    Renderer renderer = new Renderer(page);
    page.replace("rows", descriptions());
    for (Section section : Section.values()) {
      Path file = section.fileIn(rawFolder);
      if (section != Section.SIMULATION) {
        Optional<Recording> recording = Recording.read(file);
        if (recording.isPresent()) {
          renderer.render(section, recording.get());
        }
      } else if (Files.exists(file)) {
        page.replace(section.toString(), Files.readString(file));
      }
    }
    page.save();
  }

  private static String descriptions() {
    Table table = new Table(List.of("Row", "Workload"));
    Stream.of(Section.TARGETS, Section.NEIGHBOURS, Section.MEMORY)
        .flatMap(section -> section.rows().stream())
        .forEach(row -> table.add(List.of(row.name(), row.description())));
    return table.toString();
  }

  private void render(Section section, Recording recording) throws IOException {
    Results results = recording.results();
    List<Verdict> verdicts = Verdict.of(section.rows(), results);
    StringBuilder text = new StringBuilder(recording.caption()).append("\n\n");
    if (section == Section.SWEEPS) {
      for (Sweep sweep : Sweep.all()) {
        text.append(sweep(sweep, results));
      }
      page.replace("losses-" + section, sweepLosses(results));
    } else {
      text.append(Verdict.table(verdicts));
      if (section != Section.MEMORY) {
        text.append(
            folded(
                "Each side's figures",
                Figures.table(
                    section.rows(),
                    results,
                    Metric.CPU,
                    Metric.P99,
                    Metric.WORST_WAIT,
                    Metric.THREADS,
                    Metric.ALLOCATION)));
      }
      page.replace("losses-" + section, losses(recording, verdicts));
    }
    if (section == Section.TARGETS) {
      text.append(
          plot("ratios.png", "Our rate over each peer's", Plots.ratios(verdicts, recording)));
    }
    page.replace(section.toString(), text.toString());
  }

  private static String losses(Recording recording, List<Verdict> verdicts) {
    List<Verdict> lost = verdicts.stream().filter(each -> each.isMiss() || each.isLoss()).toList();
    long targets = verdicts.stream().filter(verdict -> verdict.target() != null).count();
    long missed = verdicts.stream().filter(Verdict::isMiss).count();
    return (recording.jdk() + ": " + (targets - missed) + " of " + targets + " targets met.")
        + (lost.isEmpty() ? " No peer is ahead." : "\n\n" + Verdict.table(lost));
  }

  /** Lists, for each variant, the thread counts at which it is faster than our default. */
  private static String sweepLosses(Results results) {
    Table table =
        new Table(List.of("Workload", "Faster variant", "Threads (our rate over its rate)"));
    for (Sweep sweep : Sweep.all()) {
      for (String variant : sweep.variants().keySet()) {
        List<String> points = new ArrayList<>();
        for (Row row : sweep.rows()) {
          double ratio = results.ratio(row, variant, Metric.RATE);
          if (ratio < 1) {
            points.add(row.threads() + " (" + Metric.rounded(ratio) + ")");
          }
        }
        if (!points.isEmpty()) {
          table.add(List.of(sweep.title(), variant, String.join(", ", points)));
        }
      }
    }
    return table.isEmpty()
        ? "No variant is faster than our default."
        : folded("Every point at which a variant is faster than our default", table);
  }

  private String sweep(Sweep sweep, Results results) throws IOException {
    Row detailed = sweep.row(Sweep.DETAILED_THREADS);
    if (!results.has(detailed, Row.OURS)) {
      return "";
    }
    List<String> headings = new ArrayList<>(List.of("Threads"));
    Sweep.THREADS.forEach(threads -> headings.add(threads.toString()));
    Table rates = new Table(headings);
    for (String variant : sweep.variants().keySet()) {
      List<String> cells = new ArrayList<>(List.of(variant));
      sweep
          .rows()
          .forEach(row -> cells.add(Metric.RATE.format(results.median(row, variant, Metric.RATE))));
      rates.add(cells);
    }
    return ("### " + sweep.title() + "\n")
        + plot(
            sweep.name() + ".png",
            sweep.title() + ": rate against threads, and against worst wait",
            Plots.sweep(sweep, results))
        + "\n"
        + Figures.table(
            List.of(detailed),
            results,
            Metric.LWSS,
            Metric.MTTR,
            Metric.GINI,
            Metric.CPU,
            Metric.ALLOCATION,
            Metric.P99,
            Metric.WORST_WAIT)
        + folded("Rate at each thread count", rates)
        + "\n";
  }

  private String plot(String name, String description, byte[] png) throws IOException {
    Files.createDirectories(page.beside(PLOTS));
    Files.write(page.beside(PLOTS + name), png);
    return "\n![" + description + "](" + PLOTS + name + ")\n";
  }

  private static String folded(String summary, Table table) {
    return "\n<details><summary>" + summary + "</summary>\n\n" + table + "\n</details>\n";
  }
}
