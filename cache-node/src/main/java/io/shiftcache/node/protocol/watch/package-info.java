/** The live stream of {@code watch}, which drops lines before it holds up a request. */
@NullMarked
package io.shiftcache.node.protocol.watch;

import org.jspecify.annotations.NullMarked;
