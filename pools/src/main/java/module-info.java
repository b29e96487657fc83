/** An executor, a limiter and two pools that keep few threads hot and starve nobody. */
module dev.malthus.pools {
  requires transitive dev.malthus.primitives;
  requires static java.management;
  requires static micrometer.core;
  requires static org.jspecify;

  exports dev.malthus.pools;
  exports dev.malthus.pools.jmx;
  exports dev.malthus.pools.micrometer;
}
