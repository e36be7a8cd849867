/** What all the nodes of a cache say of themselves, however they are reached. */
@NullMarked
package io.shiftcache.node.admin.survey;

import org.jspecify.annotations.NullMarked;
