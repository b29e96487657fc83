package dev.malthus.application.shop;

import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** The endpoint that uses the database: an order is one transaction of five updates. */
@RestController
public class Orders {
  /** The number of products in each order. */
  public static final int LINES = 5;

  private final JdbcTemplate database;

  Orders(JdbcTemplate database) {
    this.database = database;
  }

  /** Sells a product and its neighbours, in ascending order so that orders cannot deadlock. */
  @PostMapping("/order/{product}")
  @Transactional
  public String order(@PathVariable("product") int product) {
    int first = Math.min(product, Catalogue.PRODUCTS - LINES);
    int sold = 0;
    for (int line = 0; line < LINES; line++) {
      sold += database.update("UPDATE sales SET sold = sold + 1 WHERE product = ?", first + line);
    }
    return Integer.toString(sold);
  }

  /** Returns how many items all the orders have sold. */
  @GetMapping("/sold")
  public String sold() {
    return String.valueOf(database.queryForObject("SELECT SUM(sold) FROM sales", Long.class));
  }
}
