package io.shiftcache.node.balance;

import io.shiftcache.node.balance.Movable.BoundPartition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Jobs on workers, and the search for an arrangement whose busiest worker is less busy.
 *
 * <p>Two candidates are built. Longest-first deals all jobs afresh, heaviest first, each to the
 * least loaded worker; its peak is within 4/3 of the best (Graham, 1969), but it moves nearly
 * everything. Unloading starts from the present arrangement and takes one job at a time off the
 * busiest worker. A move costs a connection a pause and a partition its warm cache lines, so
 * unloading wins whenever it does nearly as well.
 */
final class Assignment {
  /** Peaks that differ by this fraction of the mean count as equally good. */
  private static final double NEARLY = 0.03;

  /** Bounds the search, which looks at every job for every move. */
  private static final int MAX_UNLOADING_MOVES = 1024;

  record Job(Movable what, int worker, double load) {}

  private final List<Job> jobs;
  private final double[] fixed;
  private final int[] workerOf;
  private final double[] loads;

  /** The present arrangement. {@code fixed} is each worker's load that cannot move. */
  Assignment(List<Job> jobs, double[] fixed) {
    this.jobs = new ArrayList<>(jobs);
    this.jobs.sort(Comparator.comparingDouble(Job::load).reversed());
    this.fixed = fixed;
    workerOf = this.jobs.stream().mapToInt(Job::worker).toArray();
    loads = fixed.clone();
    this.jobs.forEach(job -> loads[job.worker()] += job.load());
  }

  Assignment levelled() {
    Assignment unloaded = unloaded();
    Assignment dealt = new Assignment(jobs, fixed);
    dealt.dealLongestFirst();
    return unloaded.spread() <= dealt.spread() + NEARLY ? unloaded : dealt;
  }

  Assignment unloaded() {
    Assignment unloaded = new Assignment(jobs, fixed);
    unloaded.unloadBusiest();
    return unloaded;
  }

  double[] loads() {
    return loads.clone();
  }

  double peak() {
    return loads[busiest()];
  }

  double mean() {
    return Arrays.stream(loads).sum() / loads.length;
  }

  /** How far the busiest worker is above the mean, as a fraction of the mean. */
  double spread() {
    return peak() == 0 ? 0 : peak() / mean() - 1;
  }

  Map<Movable, Integer> moves() {
    Map<Movable, Integer> moves = new HashMap<>();
    for (int i = 0; i < workerOf.length; i++) {
      if (workerOf[i] != jobs.get(i).worker()) {
        moves.put(jobs.get(i).what(), workerOf[i]);
      }
    }
    return moves;
  }

  /** The jobs of the busiest worker, heaviest first. */
  List<Job> jobsOfBusiest() {
    int busiest = busiest();
    List<Job> found = new ArrayList<>();
    for (int i = 0; i < workerOf.length; i++) {
      if (workerOf[i] == busiest) {
        found.add(jobs.get(i));
      }
    }
    return found;
  }

  /**
   * A job stays if it is the first that its worker gets. Some of the load that looks fixed belongs
   * to a worker's heaviest job, and would follow it to whichever worker looks emptier.
   */
  private void dealLongestFirst() {
    boolean[] hasJob = new boolean[loads.length];
    System.arraycopy(fixed, 0, loads, 0, fixed.length);
    for (int i = 0; i < workerOf.length; i++) {
      Job job = jobs.get(i);
      int idlest = idlest();
      boolean stays = !hasJob[job.worker()] || loads[job.worker()] <= loads[idlest];
      workerOf[i] = stays ? job.worker() : idlest;
      hasJob[workerOf[i]] = true;
      loads[workerOf[i]] += job.load();
    }
  }

  private void unloadBusiest() {
    for (int step = 0; step < MAX_UNLOADING_MOVES && spread() > NEARLY; step++) {
      int from = busiest();
      int to = idlest();
      int job = bestToMove(from, loads[from] - loads[to]);
      if (job < 0) {
        return;
      }
      workerOf[job] = to;
      loads[from] -= jobs.get(job).load();
      loads[to] += jobs.get(job).load();
    }
  }

  /** The job that lowers the higher of two workers most, or -1 if none lowers it. */
  private int bestToMove(int from, double gap) {
    int last = lastPartitionOf(from);
    int best = -1;
    double bestGain = gap * 1e-6;
    for (int i = 0; i < workerOf.length; i++) {
      double gain = Math.min(jobs.get(i).load(), gap - jobs.get(i).load());
      if (workerOf[i] == from && i != last && gain > bestGain) {
        best = i;
        bestGain = gain;
      }
    }
    return best;
  }

  /**
   * The worker's partition if it has just one, or else -1. Reads of copies look fixed, but come on
   * bound connections, so a worker that gave up its last partition would lose them too.
   */
  private int lastPartitionOf(int worker) {
    int[] partitions =
        IntStream.range(0, workerOf.length)
            .filter(i -> workerOf[i] == worker && jobs.get(i).what() instanceof BoundPartition)
            .toArray();
    return partitions.length == 1 ? partitions[0] : -1;
  }

  private int busiest() {
    int found = 0;
    for (int worker = 1; worker < loads.length; worker++) {
      found = loads[worker] > loads[found] ? worker : found;
    }
    return found;
  }

  private int idlest() {
    int found = 0;
    for (int worker = 1; worker < loads.length; worker++) {
      found = loads[worker] < loads[found] ? worker : found;
    }
    return found;
  }
}
