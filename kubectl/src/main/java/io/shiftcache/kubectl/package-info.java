/** The commands of {@code kubectl shiftcache}. */
@NullMarked
package io.shiftcache.kubectl;

import org.jspecify.annotations.NullMarked;
