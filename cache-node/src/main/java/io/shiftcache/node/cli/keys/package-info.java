/** The keys of a whole cluster, gathered from its members however they are reached. */
@NullMarked
package io.shiftcache.node.cli.keys;

import org.jspecify.annotations.NullMarked;
