/** What the threads do. Each workload is written once, for any contender. */
@NullMarked
package dev.malthus.benchmarks.workloads;

import org.jspecify.annotations.NullMarked;
