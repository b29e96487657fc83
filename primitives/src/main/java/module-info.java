/** Blocking primitives that keep few threads hot and starve nobody. */
@SuppressWarnings("module") // The pools are built after this module.
module dev.malthus.primitives {
  requires jdk.jfr;
  requires static org.jspecify;

  exports dev.malthus.primitives;
  exports dev.malthus.primitives.internal.runtime to
      dev.malthus.pools;
}
