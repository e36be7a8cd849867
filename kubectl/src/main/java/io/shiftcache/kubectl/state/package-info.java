/** What Kubernetes says of a cache. No I/O. */
@NullMarked
package io.shiftcache.kubectl.state;

import org.jspecify.annotations.NullMarked;
