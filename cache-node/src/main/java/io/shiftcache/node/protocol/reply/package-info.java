/** What the replies of several commands are made with. */
@NullMarked
package io.shiftcache.node.protocol.reply;

import org.jspecify.annotations.NullMarked;
