/** The tests that every recipe must pass. */
@NullMarked
package dev.malthus.recipes.contract;

import org.jspecify.annotations.NullMarked;
