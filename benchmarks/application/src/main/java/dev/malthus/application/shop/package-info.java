/** A small Spring Boot service. Only {@link RequestThreads} knows of Malthus. */
@NullMarked
package dev.malthus.application.shop;

import org.jspecify.annotations.NullMarked;
