/**
 * The engine that makes threads wait. It is not exported, and may change in any release.
 *
 * <p>A <i>supply</i> is whatever threads wait for: a lock word, permits, room in a queue, or its
 * elements. A <i>grant</i> is one request carried out. A <i>running thread</i> is one that is not
 * in line, and it <i>barges</i> when it takes supply while others wait.
 *
 * <p>Each class depends only on those below it here:
 *
 * <ol>
 *   <li>{@code Gate} is the fast path, and what a primitive extends. {@code SignalLine} is its
 *       counterpart for a condition. Both have {@code Headroom} check the stack before they go on.
 *   <li>{@code Contender} is the slow path of a thread that must wait: spin, join the line, sleep.
 *   <li>{@code Dispatcher} is the other side of that: it serves and wakes the waiters, with the
 *       help of {@code ArrivalChain}, {@code Spinner}, {@code Checkpoints}, {@code Unparks} and
 *       {@code Lapse}.
 *   <li>{@code WaitList} decides who goes next, by the {@code Rules} of a policy. {@code
 *       GrantOrder} is its index.
 *   <li>{@code Supply} is what a primitive implements. {@code Waiter}, {@code Wait}, {@code Guard}
 *       and {@code Tuning} are a place in line, a way to sleep, the internal lock, and every
 *       constant that affects speed alone.
 * </ol>
 */
@NullMarked
package dev.malthus.primitives.internal.waiting;

import org.jspecify.annotations.NullMarked;
