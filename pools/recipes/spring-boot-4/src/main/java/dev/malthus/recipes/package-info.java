/** The one recipe whose imports depend on the version of Spring Boot, here 4. */
@NullMarked
package dev.malthus.recipes;

import org.jspecify.annotations.NullMarked;
