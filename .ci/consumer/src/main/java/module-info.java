module example {
  requires dev.malthus.pools;
}
