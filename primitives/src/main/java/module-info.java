/** Blocking primitives that keep few threads hot and starve nobody. */
module dev.malthus.primitives {
  requires jdk.jfr;
  requires static org.jspecify;

  exports dev.malthus.primitives;
}
