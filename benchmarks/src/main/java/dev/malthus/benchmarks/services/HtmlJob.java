package dev.malthus.benchmarks.services;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.malthus.benchmarks.driver.Check;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.util.Random;
import org.jsoup.Jsoup;

/** jsoup parses a shop's page of 500 KB and adds up its prices, as a task or behind HTTP. */
public final class HtmlJob implements Job {
  private static final int PAGE_CHARS = 500 * 1024;

  private final String page;
  private final long totalCents;

  /** Generates the page. */
  public HtmlJob() {
    Random random = new Random(1);
    StringBuilder html = new StringBuilder("<!doctype html><html><title>Shop</title><body>\n");
    long total = 0;
    for (int item = 0; html.length() < PAGE_CHARS; item++) {
      int cents = random.nextInt(10_000);
      total += cents;
      html.append("<div class=\"item\" id=\"item-" + item + "\">")
          .append("<h2><a href=\"/items/" + item + "\">" + Jobs.words(random, 3) + "</a></h2>")
          .append("<p>" + Jobs.words(random, 8) + " <b>" + Jobs.words(random, 2) + "</b></p>")
          .append("<ul><li>" + Jobs.words(random, 1) + "</li><li>in stock</li></ul>")
          .append("<span class=\"price\">" + cents + "</span></div>\n");
    }
    page = html.append("</body></html>").toString();
    totalCents = total;
  }

  private long addUpPrices() {
    return Jsoup.parse(page).select("div.item > span.price").stream()
        .mapToLong(price -> Long.parseLong(price.text()))
        .sum();
  }

  @Override
  public void run() {
    Check.equal("sum of the prices", totalCents, addUpPrices());
  }

  /** Returns a route on which the server does this job, and the client checks the sum. */
  public Route asRoute() {
    return new Route() {
      @Override
      public void serve(HttpExchange exchange) throws IOException {
        byte[] body = String.valueOf(addUpPrices()).getBytes(UTF_8);
        exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, body.length);
        exchange.getResponseBody().write(body);
      }

      @Override
      public void requestAndCheck(Client client) throws IOException {
        String body = new String(client.get("/total"), UTF_8);
        Check.equal("sum in the response", totalCents, Long.parseLong(body));
      }
    };
  }
}
