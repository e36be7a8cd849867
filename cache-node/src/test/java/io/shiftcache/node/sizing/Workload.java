package io.shiftcache.node.sizing;

import com.dynatrace.hash4j.hashing.Hashing;
import io.shiftcache.node.simulation.Zipf;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Requests of a client that refills what it misses.
 *
 * @param keys of reads; a negative one stands for a write of its opposite
 * @param length of each key's value
 * @param lifetime of each key, or 0
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Workload(String name, int[] keys, IntUnaryOperator length, IntUnaryOperator lifetime) {
  /** From 40 bytes to 50 KB, and mostly small. */
  static int mixed(int key) {
    double share = share(key);
    return (int) (40 * Math.pow(1250, share * share));
  }

  static Workload zipf(double exponent, int keys, int requests, IntUnaryOperator length) {
    Zipf zipf = new Zipf(keys, exponent);
    return drawn("Zipf " + exponent, requests, length, random -> (int) zipf.draw(random));
  }

  /** Goes round and round the keys. */
  static Workload loop(int keys, int requests, IntUnaryOperator length) {
    int[] order = IntStream.range(0, requests).map(i -> 1 + i % keys).toArray();
    return new Workload("Repeated scan", order, length, _ -> 0);
  }

  /** Reads big-endian 32-bit keys. */
  static Workload trace(Path file, IntUnaryOperator length) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    int[] keys = new int[bytes.length / Integer.BYTES];
    ByteBuffer.wrap(bytes).asIntBuffer().get(keys);
    Arrays.setAll(keys, i -> keys[i] & Integer.MAX_VALUE);
    return new Workload(file.getFileName().toString().replace(".trace", ""), keys, length, _ -> 0);
  }

  /** A number from 0 to 1 that is the key's own. */
  static double share(int key) {
    return (Hashing.komihash5_0().hashIntToLong(key) >>> 11) * 0x1p-53;
  }

  Workload named(String other) {
    return new Workload(other, keys, length, lifetime);
  }

  /** Up to so many seconds, and none for a quarter of the keys. */
  Workload withLifetimes(int longest) {
    return new Workload(
        name, keys, length, key -> key % 4 == 0 ? 0 : 1 + (int) (longest * share(~key)));
  }

  /** Every other request is for a key that never comes again. */
  Workload withScan() {
    return withEveryOther(i -> Integer.MAX_VALUE - i);
  }

  Workload withUnreadWrites() {
    return withEveryOther(i -> i - Integer.MAX_VALUE);
  }

  long dataBytes() {
    return Arrays.stream(keys).distinct().mapToLong(length::applyAsInt).sum();
  }

  private Workload withEveryOther(IntUnaryOperator key) {
    int[] mixed = keys.clone();
    Arrays.setAll(mixed, i -> i % 2 == 0 ? keys[i] : key.applyAsInt(i));
    return new Workload(name, mixed, length, lifetime);
  }

  private static Workload drawn(
      String name, int requests, IntUnaryOperator length, ToIntFunction<SplittableRandom> key) {
    SplittableRandom random = new SplittableRandom(1);
    int[] keys = IntStream.generate(() -> key.applyAsInt(random)).limit(requests).toArray();
    return new Workload(name, keys, length, _ -> 0);
  }
}
