/** From the state of a cache to what is wrong and what to do. No I/O. */
@NullMarked
package io.shiftcache.kubectl.diagnosis;

import org.jspecify.annotations.NullMarked;
