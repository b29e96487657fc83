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
 *   <li>{@code Gate} is what a primitive extends, as {@code LockGate} and {@code PermitGate} do. A
 *       thread that must wait spins and yields there. {@code SignalLine} is its counterpart for a
 *       condition.
 *   <li>{@code Wait} is the rest of that thread's side: join the line, sleep, compete or give up.
 *   <li>{@code Dispatcher} is the other side. It serves and wakes the waiters under the {@code
 *       Guard}, with the help of {@code ArrivalChain}, {@code Checkpoints} and {@code Unparks}.
 *   <li>{@code WaitList} decides which {@code Waiter} goes next, by the {@code Rules} of a policy.
 *       {@code GrantOrder} is its index.
 *   <li>{@code Supply} is what the engine sees of a primitive, and {@code WaitSite} is what tools
 *       see. {@code Spinner} and {@code Yielder} hold every choice about spinning and yielding.
 * </ol>
 */
@NullMarked
package dev.malthus.primitives.internal.waiting;

import org.jspecify.annotations.NullMarked;
