/**
 * The machinery of the resource pool and the buffer pool. The module does not export it.
 *
 * <p>Each class uses only those after it in this list:
 *
 * <ul>
 *   <li>{@code Lender} is the borrower's side. It hands out a {@code Loan}, which calls it back.
 *   <li>{@code Refill} and {@code Expiry} are the <i>upkeep</i>: in each <i>round</i> they decide
 *       what to create and destroy in the background.
 *   <li>{@code Inventory} keeps the counts, and the semaphore in which borrowers wait.
 *   <li>{@code Shelf} finds the hottest and the coldest idle resource. Each lives in a {@code
 *       Cell}.
 *   <li>{@code Lifecycle} calls the user's code, and {@code Background} has the clock and threads.
 * </ul>
 *
 * <p>A resource is <i>hot</i> if it was returned recently, and <i>cold</i> if it was returned long
 * ago. Borrowing, returning and reading the counts take no lock.
 */
@NullMarked
package dev.malthus.pools.internal.lending;

import org.jspecify.annotations.NullMarked;
