/**
 * Estimates the hits that a node would have with less or more memory.
 *
 * <p>It follows the keys whose hash falls under a threshold (Waldspurger and others, "Efficient MRC
 * Construction with SHARDS", FAST 2015). Eviction is not LRU, so the real policy runs on that
 * sample at each size, scaled down and without values ("Cache Modeling and Optimization using
 * Miniature Simulations", ATC 2017). A sample may well lack the few keys that take most reads, so
 * only the <em>difference</em> between a miniature and the real store is scaled up, and added to
 * the real hits.
 *
 * <p>A {@link io.shiftcache.node.sizing.Demand} is guarded by its partition's latch, and all the
 * rest by the {@link io.shiftcache.node.sizing.HitEstimator}'s monitor, which is taken after a
 * latch.
 */
@NullMarked
package io.shiftcache.node.sizing;

import org.jspecify.annotations.NullMarked;
