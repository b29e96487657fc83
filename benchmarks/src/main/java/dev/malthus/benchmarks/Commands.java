package dev.malthus.benchmarks;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine;

/** How every command ends: bad input gets one line, and any failure a non-zero status. */
final class Commands {
  private static final int FAILED = 1;
  private static final int BAD_INPUT = 2;

  private Commands() {}

  /** Runs a command and returns its exit status. */
  @SuppressWarnings("CatchAndPrintStackTrace") // This is the top of the program.
  static int statusOf(Callable<Integer> command) {
    try {
      return command.call();
    } catch (IllegalArgumentException badInput) {
      System.err.println(badInput.getMessage());
      return BAD_INPUT;
    } catch (IOException failure) {
      System.err.println();
      System.err.println(failure);
      return FAILED;
    } catch (Throwable failure) {
      failure.printStackTrace();
      return FAILED;
    }
  }

  /** Runs a command and exits, even if a failure has left a pool's threads running. */
  static void exitAfter(Callable<Integer> command) {
    System.exit(statusOf(command));
  }

  /** Parses the arguments into a command's options, runs it and exits. */
  static void exitAfter(Callable<Integer> command, String[] arguments) {
    System.exit(
        new CommandLine(command)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, line, parsed) ->
                    statusOf(
                        () -> {
                          throw failure;
                        }))
            .execute(arguments));
  }
}
