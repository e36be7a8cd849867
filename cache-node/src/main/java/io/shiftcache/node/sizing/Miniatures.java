package io.shiftcache.node.sizing;

import static io.shiftcache.node.sizing.Estimates.OTHER_SCALES;
import static io.shiftcache.node.sizing.SampledKeys.NONE;

import io.shiftcache.node.store.Seconds;
import java.util.function.LongPredicate;

/**
 * Plays what clients do to the sampled keys at every size.
 *
 * <p>Clients are taken to refill what they miss. So a miniature that misses where the real store
 * hits refills the key itself, and one that hits where the real store misses ignores the write that
 * follows.
 */
final class Miniatures {
  private static final int ENTRIES_PER_EXPIRY_STEP = 4096;

  private final SampledKeys keys;
  private final Miniature[] all = new Miniature[SampledKeys.MINIATURES];
  private int nextToExpire = 1;

  Miniatures(int mostKeys) {
    keys = new SampledKeys(mostKeys);
    for (int i = 0; i < all.length; i++) {
      all[i] =
          new Miniature(keys, i, (int) (mostKeys * OTHER_SCALES.get(i) / OTHER_SCALES.getLast()));
    }
  }

  /** The share of the entries that are in use. */
  double fill() {
    return (double) keys.count() / keys.capacity();
  }

  /** Takes the sample's share of the real store. */
  void resize(double bytes, double partitions) {
    for (int i = 0; i < all.length; i++) {
      all[i].resize(Math.max(1, (long) (bytes * OTHER_SCALES.get(i))), partitions);
    }
    makeRoom();
  }

  void prefetch(long hash) {
    keys.prefetch(hash);
  }

  boolean knows(long hash) {
    return keys.find(hash) != NONE;
  }

  /** Plays a read that really hit. Returns a bit for each miniature that hit too. */
  int hit(long hash, int size, int expiresAt, int now) {
    int entry = keys.find(hash);
    if (entry == NONE) {
      write(hash, size, expiresAt, now);
      return 0;
    }
    int hits = 0;
    int lifetime = keys.lifetime(entry);
    for (int i = 0; i < all.length; i++) {
      if (all[i].read(entry, now)) {
        hits |= 1 << i;
      } else {
        all[i].write(entry, deadline(lifetime, now), /* inPlace= */ false);
      }
    }
    keys.setAwaitsRefill(entry, false);
    makeRoom();
    return hits;
  }

  /** The same for a read that really missed. */
  int miss(long hash, int now) {
    int entry = keys.find(hash);
    int hits = 0;
    if (entry != NONE) {
      for (int i = 0; i < all.length; i++) {
        hits |= all[i].read(entry, now) ? 1 << i : 0;
      }
      keys.setAwaitsRefill(entry, true);
      removeIfUnheld(entry);
    }
    return hits;
  }

  void write(long hash, int size, int expiresAt, int now) {
    int entry = keys.find(hash);
    entry = entry == NONE ? keys.add(hash) : entry;
    boolean inPlace = size == keys.size(entry);
    for (Miniature miniature : all) {
      miniature.resizing(entry, size);
    }
    keys.setSize(entry, size);
    keys.setKeptUntil(entry, expiresAt);
    keys.setLifetime(entry, expiresAt == Seconds.NEVER ? 0 : expiresAt - now);
    for (Miniature miniature : all) {
      if (!keys.awaitsRefill(entry) || !miniature.holds(entry)) {
        miniature.write(entry, expiresAt, inPlace);
      }
    }
    keys.setAwaitsRefill(entry, false);
    makeRoom();
  }

  void touch(long hash, int expiresAt) {
    int entry = keys.find(hash);
    for (int i = 0; i < all.length && entry != NONE; i++) {
      all[i].touch(entry, expiresAt);
    }
  }

  void delete(long hash) {
    int entry = keys.find(hash);
    if (entry != NONE) {
      remove(entry);
    }
  }

  /** Drops what has expired from the next stretch of entries. */
  void expireSome(int now) {
    int from = nextToExpire;
    int to = Math.min(keys.last(), from + ENTRIES_PER_EXPIRY_STEP);
    nextToExpire = to == keys.last() ? 1 : to + 1;
    for (int entry = from; entry <= to; entry++) {
      if (keys.isHeld(entry)) {
        for (Miniature miniature : all) {
          miniature.expire(entry, now);
        }
        if (keys.keptUntil(entry) <= now) {
          keys.setKeptUntil(entry, 0);
        }
        removeIfUnheld(entry);
      }
    }
  }

  void retain(LongPredicate hashes) {
    for (int entry = 1; entry <= keys.last() && keys.count() > 0; entry++) {
      if (keys.isHeld(entry) && !hashes.test(keys.hash(entry))) {
        remove(entry);
      }
    }
  }

  int count(LongPredicate hashes) {
    int count = 0;
    for (int entry = 1; entry <= keys.last(); entry++) {
      count += keys.isHeld(entry) && hashes.test(keys.hash(entry)) ? 1 : 0;
    }
    return count;
  }

  private void makeRoom() {
    for (Miniature miniature : all) {
      miniature.makeRoom();
    }
  }

  private void remove(int entry) {
    for (Miniature miniature : all) {
      miniature.drop(entry);
    }
    keys.remove(entry);
  }

  private void removeIfUnheld(int entry) {
    if (!keys.isHeld(entry)) {
      keys.remove(entry);
    }
  }

  private static int deadline(int lifetime, int now) {
    return lifetime == 0 ? Seconds.NEVER : (int) Math.min(Integer.MAX_VALUE, (long) now + lifetime);
  }
}
