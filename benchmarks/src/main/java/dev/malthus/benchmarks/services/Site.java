package dev.malthus.benchmarks.services;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The files to serve. They are read once, so that an edit during a run cannot look like a wrong
 * response.
 *
 * @param files each file's content, by its percent-encoded path below the folder
 * @param leftOut how many files were too large, or did not fit
 */
public record Site(Map<String, byte[]> files, int leftOut) {
  /** The system property that names a folder to serve. */
  public static final String FOLDER_PROPERTY = "compare.folder";

  /** The system property that locates the project; the working directory by default. */
  public static final String PROJECT_PROPERTY = "malthus.project";

  /** Compressing a larger file for each of many clients would outlast the measured window. */
  private static final int MAX_FILE_MEGABYTES = 1;

  /** Each JVM reads the site anew, and keeps it on the heap. */
  private static final int MAX_TOTAL_MEGABYTES = 64;

  /** Reads the folder that the user named, or else the project's Java sources. */
  public static Site configured() {
    String folder = System.getProperty(FOLDER_PROPERTY);
    if (folder != null) {
      return of(folder);
    }
    return read(
        System.getProperty(PROJECT_PROPERTY, "."),
        file -> file.toString().endsWith(".java") && isInSourceTree(file));
  }

  /**
   * Reads all the files in and below a folder.
   *
   * @throws IllegalArgumentException with a message for the user, if there is nothing to serve
   */
  public static Site of(String folder) {
    if (folder.isBlank()) {
      throw new IllegalArgumentException(
          FOLDER_PROPERTY + " is blank; name a folder, or leave the property out.");
    }
    return read(folder, file -> true);
  }

  /** Describes the site in a few words. */
  public String summary() {
    return files.size()
        + (files.size() == 1 ? " file" : " files")
        + (leftOut == 0 ? "" : " (" + leftOut + " left out: " + limits() + ")");
  }

  private static String limits() {
    return "at most " + MAX_FILE_MEGABYTES + " MB each and " + MAX_TOTAL_MEGABYTES + " MB in all";
  }

  private static boolean isInSourceTree(Path relative) {
    return relative.startsWith("src")
        || (relative.getNameCount() > 1 && relative.getName(1).toString().equals("src"));
  }

  private static Site read(String name, Predicate<Path> wanted) {
    try {
      Path folder = Path.of(name).toAbsolutePath().normalize();
      if (!Files.isDirectory(folder)) {
        throw refusal(folder, Files.exists(folder) ? "it is not a folder" : "no such folder");
      }
      return read(folder.toRealPath(), wanted);
    } catch (IOException | InvalidPathException failure) {
      throw refusal(name, "reading failed with " + failure);
    } catch (UncheckedIOException failure) {
      throw refusal(name, "reading failed with " + failure.getCause());
    }
  }

  private static Site read(Path folder, Predicate<Path> wanted) throws IOException {
    List<Path> paths;
    try (Stream<Path> walk = Files.walk(folder)) {
      paths =
          walk.filter(path -> wanted.test(folder.relativize(path)))
              .filter(Files::isRegularFile)
              .sorted()
              .toList();
    }
    if (paths.isEmpty()) {
      throw refusal(folder, "the folder has no files");
    }
    Map<String, byte[]> files = new TreeMap<>();
    URI base = folder.toUri();
    long room = (long) MAX_TOTAL_MEGABYTES << 20;
    for (Path path : paths) {
      long size = Files.size(path);
      if (size <= MAX_FILE_MEGABYTES << 20 && size <= room) {
        room -= size;
        // A path's URI escapes the name's bytes, so it is exact whatever the locale can decode.
        String escaped = path.toUri().toASCIIString().substring(base.toASCIIString().length());
        files.put(escaped, Files.readAllBytes(path));
      }
    }
    if (files.isEmpty()) {
      throw refusal(folder, "all its files are too large (" + limits() + ")");
    }
    return new Site(Collections.unmodifiableMap(files), paths.size() - files.size());
  }

  private static IllegalArgumentException refusal(Object folder, String reason) {
    return new IllegalArgumentException("Cannot serve " + folder + ": " + reason + ".");
  }
}
