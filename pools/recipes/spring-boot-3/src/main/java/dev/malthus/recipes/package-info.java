/** The one recipe whose imports depend on the version of Spring Boot, here 3. */
@NullMarked
package dev.malthus.recipes;

import org.jspecify.annotations.NullMarked;
