/**
 * Real nodes under large values and stalled clients, against their memory bounds. {@code make
 * e2e-memory} runs them.
 */
@NullMarked
package io.shiftcache.e2e.memory;

import org.jspecify.annotations.NullMarked;
