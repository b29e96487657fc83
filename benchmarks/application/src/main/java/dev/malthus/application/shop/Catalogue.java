package dev.malthus.application.shop;

import org.jsoup.Jsoup;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** The endpoint that computes: it looks a price up in a supplier's page of about 500 KB. */
@RestController
public final class Catalogue {
  /** The number of products, which are numbered from zero. */
  public static final int PRODUCTS = 1000;

  private final String page = supplierPage();

  /** Returns the price that the page gives for a product. */
  public static int priceOf(int product) {
    return 100 + 7 * product;
  }

  @GetMapping("/price/{product}")
  String price(@PathVariable("product") int product) {
    return Jsoup.parse(page).select("article[data-product=" + product + "] .price").text();
  }

  private static String supplierPage() {
    StringBuilder page = new StringBuilder("<!DOCTYPE html><title>Catalogue</title><main>");
    for (int product = 0; product < PRODUCTS; product++) {
      page.append(
          """
          <article class="product" data-product="%1$s">
            <h2><a href="/products/%1$s">Product %1$s</a></h2>
            <img src="/pictures/%1$s.jpg" alt="Product %1$s, seen from the front">
            <p>A <em>sturdy</em> tool for the house &amp; garden, with a <b>two-year</b> warranty.</p>
            <ul class="facts"><li>Steel</li><li>Recyclable</li><li>Ships in two days</li></ul>
            <table><tr><th>Weight</th><td>2 kg</td></tr><tr><th>Length</th><td>40 cm</td></tr></table>
            <span class="price">%2$s</span>
          </article>
          """
              .formatted(product, priceOf(product)));
    }
    return page.append("</main>").toString();
  }
}
