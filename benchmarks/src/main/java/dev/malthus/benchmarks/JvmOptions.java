package dev.malthus.benchmarks;

import dev.malthus.benchmarks.referee.Jvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that choose a JVM. */
class JvmOptions {
  @Option(names = "--java-home", paramLabel = "FOLDER", description = "Default: this JDK.")
  Path javaHome = Jvm.currentHome();

  @Option(names = "--jvm-arg", paramLabel = "OPTION", description = "For all sides; repeatable.")
  List<String> jvmArguments = new ArrayList<>();

  @Option(
      names = "--malthus-arg",
      paramLabel = "OPTION",
      description = "For Malthus's JVM alone; repeatable.")
  List<String> ourArguments = new ArrayList<>();

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  boolean help;

  Jvm jvm() throws IOException, InterruptedException {
    return new Jvm(javaHome, jvmArguments, ourArguments);
  }
}
