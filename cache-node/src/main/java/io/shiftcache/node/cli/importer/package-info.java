/** Copies running memcached servers into a cache. */
@NullMarked
package io.shiftcache.node.cli.importer;

import org.jspecify.annotations.NullMarked;
