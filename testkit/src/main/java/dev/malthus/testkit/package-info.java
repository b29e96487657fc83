/**
 * Tools for checking blocking primitives, through the JDK's interfaces alone.
 *
 * <ul>
 *   <li>To measure fairness, let an {@link AdmissionRecorder} collect an {@link AdmissionHistory},
 *       read its metrics, and check them with {@link FairnessAssertions}.
 *   <li>To write a concurrent test, run each party as an {@link Actor}, wait for states with {@link
 *       Await}, and make operations collide with {@link Race}.
 *   <li>To check an implementation, subclass the JUnit suite whose name ends in {@code Contract}.
 * </ul>
 *
 * <p>Only the contract suites need JUnit at run time.
 */
@NullMarked
package dev.malthus.testkit;

import org.jspecify.annotations.NullMarked;
