package dev.malthus.pools;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Collects the exceptions that the pools log, and keeps them off the console. */
final class Warnings implements BeforeEachCallback, AfterEachCallback {
  final List<Throwable> logged = new CopyOnWriteArrayList<>();
  volatile Runnable whileLogging = () -> {};
  private final Logger logger = Logger.getLogger("dev.malthus.pools");

  @Override
  public void beforeEach(ExtensionContext context) {
    logger.setFilter(
        entry -> {
          logged.add(entry.getThrown());
          whileLogging.run();
          return false;
        });
  }

  @Override
  public void afterEach(ExtensionContext context) {
    logger.setFilter(null);
  }
}
