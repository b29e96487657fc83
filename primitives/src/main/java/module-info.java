/** Blocking primitives that keep few threads hot and starve nobody. */
module dev.malthus.primitives {
  requires jdk.jfr;
  requires org.jctools.core.jdk11;
  requires static org.jspecify;

  exports dev.malthus.primitives;
}
