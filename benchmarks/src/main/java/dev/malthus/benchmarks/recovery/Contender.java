package dev.malthus.benchmarks.recovery;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.malthus.benchmarks.contenders.Names;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.Lease;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.function.Predicate;
import org.apache.commons.pool2.BasePooledObjectFactory;
import org.apache.commons.pool2.PooledObject;
import org.apache.commons.pool2.impl.DefaultPooledObject;
import org.apache.commons.pool2.impl.GenericObjectPool;

/**
 * The pools that are compared. All have the same size, minimum and timeout, check connections, and
 * are told of a connection that failed in use.
 */
final class Contender {
  static final int MAX_SIZE = 32;
  static final int MIN_IDLE = 2;
  static final Duration TIMEOUT = Duration.ofMillis(500);

  /** For how long HikariCP lends a returned connection unchecked. */
  private static final Duration TRUSTED = Duration.ofMillis(500);

  /** Lends a connection for one use, whose result it returns. It throws if it refuses the call. */
  interface Lending {
    boolean lend(Predicate<Connection> use) throws Exception;
  }

  record Pool(Lending lending, Runnable close) {}

  private Contender() {}

  static Pool open(String side, Database database) throws Exception {
    return switch (side) {
      case Names.OURS -> malthus(CrResourcePool.builder(database::connect).createInBackground(2));
      case Names.BORROWERS_CREATE -> malthus(CrResourcePool.builder(database::connect));
      case Names.HIKARI -> hikari(database);
      case Names.COMMONS -> commons(database);
      default -> throw Names.unknown(side);
    };
  }

  private static Pool malthus(CrResourcePool.Builder<Connection> builder) {
    CrResourcePool<Connection> pool =
        builder
            .maxSize(MAX_SIZE)
            .minIdle(MIN_IDLE)
            .checkedValidator(connection -> connection.isValid(1))
            .validateAfter(TRUSTED)
            .checkedDestroyer(Connection::close)
            .build();
    Lending lending =
        use -> {
          try (Lease<Connection> lease = pool.acquire(TIMEOUT)) {
            boolean worked = use.test(lease.get());
            if (!worked) {
              lease.discard();
            }
            return worked;
          }
        };
    return new Pool(lending, pool::close);
  }

  private static Pool hikari(Database database) {
    HikariConfig config = new HikariConfig();
    config.setDataSource(database.asDataSource());
    config.setMaximumPoolSize(MAX_SIZE);
    config.setMinimumIdle(MIN_IDLE);
    config.setConnectionTimeout(TIMEOUT.toMillis());
    HikariDataSource pool = new HikariDataSource(config);
    Lending lending =
        use -> {
          Connection connection = pool.getConnection();
          boolean worked = use.test(connection);
          if (worked) {
            connection.close();
          } else {
            pool.evictConnection(connection);
          }
          return worked;
        };
    return new Pool(lending, pool::close);
  }

  private static Pool commons(Database database) throws Exception {
    GenericObjectPool<Connection> pool = new GenericObjectPool<>(new Factory(database));
    pool.setMaxTotal(MAX_SIZE);
    pool.setMaxIdle(MAX_SIZE);
    pool.setMinIdle(MIN_IDLE);
    pool.setTestOnBorrow(true);
    pool.preparePool();
    Lending lending =
        use -> {
          Connection connection = pool.borrowObject(TIMEOUT);
          boolean worked = use.test(connection);
          if (worked) {
            pool.returnObject(connection);
          } else {
            pool.invalidateObject(connection);
          }
          return worked;
        };
    return new Pool(lending, pool::close);
  }

  private static final class Factory extends BasePooledObjectFactory<Connection> {
    private final Database database;

    Factory(Database database) {
      this.database = database;
    }

    @Override
    public Connection create() throws SQLException {
      return database.connect();
    }

    @Override
    public PooledObject<Connection> wrap(Connection connection) {
      return new DefaultPooledObject<>(connection);
    }

    @Override
    public boolean validateObject(PooledObject<Connection> pooled) {
      try {
        return pooled.getObject().isValid(1);
      } catch (SQLException dead) {
        return false;
      }
    }

    @Override
    public void destroyObject(PooledObject<Connection> pooled) throws SQLException {
      pooled.getObject().close();
    }
  }
}
