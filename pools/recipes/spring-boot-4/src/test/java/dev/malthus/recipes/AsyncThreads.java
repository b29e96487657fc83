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
  volatile CrThreadPoolExecutor pool = newPool();

  private static CrThreadPoolExecutor newPool() {
    return CrThreadPoolExecutor.builder().name("async").maxThreads(200).adaptive().build();
  }

  @Bean({"applicationTaskExecutor", "taskExecutor"})
  AsyncTaskExecutor applicationTaskExecutor() {
    return new TaskExecutorAdapter(task -> pool.execute(task));
  }

  @Override
  public void start() {
    pool = newPool();
  }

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
