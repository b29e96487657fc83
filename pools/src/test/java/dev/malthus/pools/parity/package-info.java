/**
 * Checks that nobody who swaps in a primitive or a pool meets a failure that the JDK's class would
 * have spared them. The tests use the public API alone. Each runs on every {@link
 * dev.malthus.pools.parity.Place} where a thread can wait, and where the JDK owes the same, on its
 * classes too, which shows that the test asks nothing impossible.
 */
package dev.malthus.pools.parity;
