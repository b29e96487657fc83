package dev.malthus.application.load;

/** The kinds of request thread that are compared. Each differs from the stock by one property. */
enum Threads {
  STOCK("Tomcat's 200 threads", "--shop.adaptive=false", 17),
  VIRTUAL("Virtual threads", "--spring.threads.virtual.enabled=true", 21),
  ADAPTIVE("Adaptive pool of 200", "--shop.adaptive=true", 17),
  LIMITER("Tomcat and limiter", "--shop.limiter=true", 17);

  final String label;
  final String argument;
  private final int firstJdk;

  Threads(String label, String argument, int firstJdk) {
    this.label = label;
    this.argument = argument;
    this.firstJdk = firstJdk;
  }

  boolean runsOnThisJdk() {
    return Runtime.version().feature() >= firstJdk;
  }
}
