/** Blocking connections to the client port of a node or of memcached, with TLS and login. */
@NullMarked
package io.shiftcache.node.cli.remote;

import org.jspecify.annotations.NullMarked;
