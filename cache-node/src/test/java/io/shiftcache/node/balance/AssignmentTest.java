package io.shiftcache.node.balance;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.balance.Assignment.Job;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AssignmentTest {
  @Property(tries = 200, seed = "1")
  void thePeakIsWithinFourThirdsOfTheBest(@ForAll long seed) {
    Random random = new Random(seed);
    int workers = 2 + random.nextInt(3);
    List<Job> jobs = new ArrayList<>();
    for (int i = 1 + random.nextInt(7); i > 0; i--) {
      jobs.add(job(i, random.nextInt(workers), 1 + random.nextInt(100)));
    }
    Assignment present = new Assignment(jobs, new double[workers]);

    Assignment levelled = present.levelled();

    double best = bestPeak(jobs, new double[workers]);
    assertThat(levelled.peak()).isBetween(best, best * 4 / 3 + 0.03 * present.mean());
    assertThat(levelled.peak()).isLessThanOrEqualTo(present.peak());
    double[] loads = new double[workers];
    jobs.forEach(
        job -> loads[levelled.moves().getOrDefault(job.what(), job.worker())] += job.load());
    assertThat(loads).isEqualTo(levelled.loads());
  }

  @Test
  void oneMoveIsPreferredToDealingAfresh() {
    List<Job> jobs = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      jobs.add(job(i, i < 9 ? 0 : 1, 100 + i * 0.01));
    }

    assertThat(new Assignment(jobs, new double[2]).levelled().moves()).hasSize(1);
  }

  @Test
  void jobsAreExchangedWhenNoSingleMoveHelps() {
    List<Job> jobs = List.of(job(0, 0, 5), job(1, 0, 5), job(2, 1, 3), job(3, 1, 3));

    assertThat(new Assignment(jobs, new double[2]).levelled().loads()).containsExactly(8, 8);
  }

  @Test
  void aWorkerKeepsItsLastPartitionForTheSakeOfTheReadsOfCopies() {
    Job last = new Job(new Movable.BoundPartition(0), 0, 20);
    Job other = new Job(new Movable.BoundPartition(1), 0, 20);
    double[] readsOfCopies = {50, 10};

    assertThat(new Assignment(List.of(last), readsOfCopies).levelled().moves()).isEmpty();
    assertThat(new Assignment(List.of(last, other), readsOfCopies).levelled().moves()).hasSize(1);
  }

  private static Job job(int id, int worker, double load) {
    return new Job(new Movable.Connection(id), worker, load);
  }

  private static double bestPeak(List<Job> jobs, double[] loads) {
    if (jobs.isEmpty()) {
      return Arrays.stream(loads).max().orElseThrow();
    }
    double best = Double.MAX_VALUE;
    for (int worker = 0; worker < loads.length; worker++) {
      double[] next = loads.clone();
      next[worker] += jobs.getFirst().load();
      best = Math.min(best, bestPeak(jobs.subList(1, jobs.size()), next));
    }
    return best;
  }
}
