package io.shiftcache.node.store;

/**
 * A store's figures, read without stopping it. Counts of events start again at {@link
 * Store#resetStats}.
 *
 * @param items items held, including expired ones that are not yet reclaimed
 * @param totalItems successful writes
 * @param liveBytes the bytes of the items held, headers included
 * @param limitBytes the memory limit
 * @param indexBytes the part of that memory which the indexes take
 * @param protectedBytes the live bytes in protected slots
 * @param workingSetBytes the live bytes read or written in about the last five minutes
 * @param evictions unexpired items removed to make room
 * @param recentEvictions those that had been read or written in the last five minutes
 * @param evictedUnfetched those that had never been read
 * @param expirations expired items reclaimed
 * @param expiredUnfetched those that had never been read
 * @param expiredLookups lookups that found their item expired
 * @param outOfMemory writes refused for lack of memory
 * @param movedBytes bytes copied within the store by compaction and eviction
 */
public record StoreStats(
    long items,
    long totalItems,
    long liveBytes,
    long limitBytes,
    long indexBytes,
    long protectedBytes,
    long workingSetBytes,
    long evictions,
    long recentEvictions,
    long evictedUnfetched,
    long expirations,
    long expiredUnfetched,
    long expiredLookups,
    long outOfMemory,
    long movedBytes) {}
