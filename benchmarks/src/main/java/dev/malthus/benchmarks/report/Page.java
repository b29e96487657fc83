package dev.malthus.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A Markdown page whose generated parts stand between marker comments. */
public final class Page {
  private final Path file;
  private String text;

  /** Reads a page. */
  public Page(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException(
          "there is no page " + file + "; run this in the project's folder, or use --page");
    }
    this.file = file;
    this.text = Files.readString(file);
  }

  /** Returns a path relative to the page's folder. */
  Path beside(String relative) {
    return file.resolveSibling(relative);
  }

  /** Saves a plot, and returns the paragraph that shows it. */
  String plot(String name, String description, byte[] png) throws IOException {
    String path = "plots/" + name + ".png";
    Files.createDirectories(beside("plots"));
    Files.write(beside(path), png);
    return "![" + description + "](" + path + ")\n\n";
  }

  boolean has(String name) {
    return text.contains("<!-- begin " + name + " -->");
  }

  void replace(String name, String content) {
    text =
        text.substring(0, start(name))
            + "\n\n"
            + content.strip()
            + "\n\n"
            + text.substring(end(name));
  }

  void save() throws IOException {
    Files.writeString(file, text);
  }

  private int start(String name) {
    String marker = "<!-- begin " + name + " -->";
    return find(marker, 0) + marker.length();
  }

  private int end(String name) {
    return find("<!-- end " + name + " -->", start(name));
  }

  private int find(String marker, int from) {
    int index = text.indexOf(marker, from);
    if (index < 0) {
      throw new IllegalArgumentException(file + " lacks the marker " + marker);
    }
    return index;
  }
}
