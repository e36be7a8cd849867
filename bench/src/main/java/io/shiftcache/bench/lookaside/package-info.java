/** An application in front of a cache, for runs in which servers come and go. */
@NullMarked
package io.shiftcache.bench.lookaside;

import org.jspecify.annotations.NullMarked;
