/** Reaches a cache's objects and pods, through the API server alone. */
@NullMarked
package io.shiftcache.kubectl.access;

import org.jspecify.annotations.NullMarked;
