package io.shiftcache.node.admin.survey;

import java.util.OptionalDouble;

/**
 * What a node holds and how hard it works, or the sum of that over several nodes.
 *
 * @param items those that it owns
 * @param usedBytes backups included
 * @param hits of its own clients' reads, whichever node had the key
 * @param busyCores how many cores its workers keep busy
 * @param cores the most that its workers could use
 */
public record Figures(
    long items,
    long usedBytes,
    long limitBytes,
    long hits,
    long misses,
    double requestsPerSecond,
    double busyCores,
    double cores) {

  /** The load is that between {@code first} and {@code last}, and reads count from {@code base}. */
  static Figures between(Scrape base, Scrape first, Scrape last) {
    double seconds = (last.nanos() - first.nanos()) / 1e9;
    double workers = last.sum("workers");
    double quota = last.sum("cpu_limit_cores");
    double cores = quota > 0 ? Math.min(workers, quota) : workers;
    double running = last.increase("worker_busy_seconds_total", first) / seconds;
    double waiting = last.increase("worker_waiting_seconds_total", first) / seconds;
    // As for the autoscaler, a node that its neighbours starve of CPU is busy, not idle.
    double busy = Math.max(running, (running + waiting) / workers * cores);
    return new Figures(
        Math.round(last.sum("items")),
        Math.round(last.sum("memory_used_bytes")),
        Math.round(last.sum("memory_limit_bytes")),
        Math.round(last.increase("hits_total", base)),
        Math.round(last.increase("misses_total", base)),
        last.increase("commands_total", first) / seconds,
        Math.min(busy, cores),
        cores);
  }

  Figures plus(Figures other) {
    return new Figures(
        items + other.items,
        usedBytes + other.usedBytes,
        limitBytes + other.limitBytes,
        hits + other.hits,
        misses + other.misses,
        requestsPerSecond + other.requestsPerSecond,
        busyCores + other.busyCores,
        cores + other.cores);
  }

  /** Empty if nothing was read. */
  public OptionalDouble hitRatio() {
    long reads = hits + misses;
    return reads == 0 ? OptionalDouble.empty() : OptionalDouble.of((double) hits / reads);
  }

  /** From 0 to 1. */
  public double utilization() {
    return busyCores / cores;
  }
}
