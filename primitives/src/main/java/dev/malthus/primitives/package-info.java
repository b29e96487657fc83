/**
 * Blocking primitives that practise <i>concurrency restriction</i>: they keep a few threads hot,
 * leave the surplus parked, and still serve every waiter within a bound. The idea is from Dave
 * Dice, "Malthusian Locks" (EuroSys 2017).
 *
 * <ul>
 *   <li>{@link dev.malthus.primitives.AdmissionPolicy} says who goes next, and states the bound.
 *   <li>{@link dev.malthus.primitives.McscrLock} and {@link dev.malthus.primitives.CrCondition}
 *       replace {@code ReentrantLock} and its conditions.
 *   <li>{@link dev.malthus.primitives.CrSemaphore} replaces {@code Semaphore}.
 *   <li>{@link dev.malthus.primitives.CrBlockingQueue} replaces the array and linked blocking
 *       queues.
 * </ul>
 *
 * <h2>Cancellation</h2>
 *
 * <p>A grant that races a timeout or an interrupt has one winner. If the grant wins, the call
 * succeeds and the interrupt flag stays set. If it loses, it goes to another waiter.
 *
 * <h2>Errors of the virtual machine</h2>
 *
 * <p>A full heap fails no lock, condition or semaphore: a thread that cannot allocate its place in
 * line waits outside it, without the bound, and {@code await} returns as if woken spuriously. An
 * insertion into a queue may throw {@code OutOfMemoryError}, and then has had no effect. A call
 * that has to wait throws {@code StackOverflowError} before it changes anything, if it is going to.
 *
 * <h2>Happens-before edges</h2>
 *
 * <ul>
 *   <li>An unlock happens before every later acquisition of that lock, including a return from
 *       {@code await}.
 *   <li>A release of permits happens before every later successful acquisition from that semaphore.
 *   <li>Inserting an element happens before another thread reads or removes that element.
 * </ul>
 */
@NullMarked
package dev.malthus.primitives;

import org.jspecify.annotations.NullMarked;
