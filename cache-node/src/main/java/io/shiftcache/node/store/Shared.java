package io.shiftcache.node.store;

import java.util.List;

/** What the partitions of one store have in common. */
record Shared(
    StoreConfig config,
    KeySlots slots,
    List<Partition> partitions,
    SegmentPool pool,
    MemoryLimit limit,
    Census census,
    BackupShare backups) {}
