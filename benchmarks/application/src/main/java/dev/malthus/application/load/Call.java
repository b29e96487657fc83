package dev.malthus.application.load;

import dev.malthus.application.shop.Catalogue;
import dev.malthus.application.shop.Orders;
import java.io.IOException;

/** The shop's endpoints, with the response that each must give. */
enum Call {
  PRICE("GET", "/price/"),
  ORDER("POST", "/order/"),
  SHIPPING("GET", "/shipping/");

  private final String method;
  private final String path;

  Call(String method, String path) {
    this.method = method;
    this.path = path;
  }

  /** Makes the call, and throws if the response is wrong. */
  void make(ShopProcess shop, int product) throws IOException {
    String expected =
        switch (this) {
          case PRICE -> Integer.toString(Catalogue.priceOf(product));
          case ORDER -> Integer.toString(Orders.LINES);
          case SHIPPING -> Carrier.quoteFor(Integer.toString(product));
        };
    String response = shop.send(method, path + product);
    if (!response.equals(expected)) {
      throw new IOException(path + product + " gave " + response + " instead of " + expected);
    }
  }
}
