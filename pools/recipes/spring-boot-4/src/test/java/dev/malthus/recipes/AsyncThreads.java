package dev.malthus.recipes;

import dev.malthus.pools.CrThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.context.Lifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.support.TaskExecutorAdapter;
import org.springframework.scheduling.annotation.EnableAsync;

// begin spring-boot-async
@Configuration
@EnableAsync
class AsyncThreads implements Lifecycle {
  final CrThreadPoolExecutor pool =
      CrThreadPoolExecutor.builder().name("async").maxThreads(200).adaptive().build();

  @Bean
  AsyncTaskExecutor applicationTaskExecutor() {
    return new TaskExecutorAdapter(pool);
  }

  @Override
  public void start() {}

  @Override
  public boolean isRunning() {
    return !pool.isShutdown();
  }

  @Override
  public void stop() {
    pool.shutdown();
    try {
      pool.awaitTermination(30, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
// end spring-boot-async
