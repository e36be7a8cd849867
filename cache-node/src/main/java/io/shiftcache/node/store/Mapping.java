package io.shiftcache.node.store;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Zeroed native memory that becomes resident only as it is touched. An {@code Arena} would write to
 * every page at once. On Linux this is an anonymous mapping with transparent huge pages, which
 * spares a random lookup most of its TLB misses; elsewhere it comes from {@code calloc}.
 */
final class Mapping implements AutoCloseable {
  private static final boolean LINUX = "Linux".equals(System.getProperty("os.name"));
  private static final long HUGE_PAGE = 2 << 20;
  private static final Path HUGE_PAGE_SIZE =
      Path.of("/sys/kernel/mm/transparent_hugepage/hpage_pmd_size");

  /** Below this, clearing a huge page on first touch costs more than the TLB misses it saves. */
  private static final long HUGE_PAGES_FROM = 16 << 20;

  private final long start;
  private final long length;
  private final boolean hugePages;

  /** {@code usual} is how many of the bytes are expected to be used. */
  Mapping(long bytes, long usual) {
    length = bytes + HUGE_PAGE;
    hugePages = LINUX && usual >= HUGE_PAGES_FROM && hasSmallHugePages(HUGE_PAGE_SIZE);
    try {
      start = LINUX ? Linux.map(length, hugePages) : Portable.allocate(length);
    } catch (Throwable e) {
      throw new IllegalStateException("cannot call the C library: " + e, e);
    }
    if (start == 0 || start == -1) {
      throw new IllegalStateException("the system refused " + (bytes >> 20) + " MiB of memory");
    }
  }

  /** The first usable address, aligned to a huge page and so to any segment size. */
  long address() {
    return (start + HUGE_PAGE - 1) & -HUGE_PAGE;
  }

  /** Makes a range resident without changing it, where the system can. Any thread may call this. */
  void populate(long from, long to) {
    long start = (address() + from) & -HUGE_PAGE;
    if (address() + to > start) {
      advise(start, address() + to - start, Linux.MADV_POPULATE_WRITE);
    }
  }

  /** Gives a range's memory back, where the system can and the range is whole pages. */
  void discard(long address, int bytes) {
    if (LINUX && (address | bytes) % Pages.SIZE == 0) {
      advise(address, bytes, Linux.MADV_DONTNEED);
    }
  }

  /** While there are holes, the kernel must not fill them in again to make huge pages. */
  void expectHoles(boolean holes) {
    if (hugePages) {
      advise(start, length, holes ? Linux.MADV_NOHUGEPAGE : Linux.MADV_HUGEPAGE);
    }
  }

  /** With 64 KiB pages, as on some ARM systems, one touch would make 512 MiB resident. */
  static boolean hasSmallHugePages(Path setting) {
    try {
      return Long.parseLong(Files.readString(setting).strip()) <= HUGE_PAGE;
    } catch (IOException | NumberFormatException unknown) {
      return false;
    }
  }

  @Override
  public void close() {
    try {
      if (LINUX) {
        Linux.unmap(start, length);
      } else {
        Portable.FREE.invokeExact(start);
      }
    } catch (Throwable e) {
      throw new IllegalStateException("cannot free the store's memory: " + e, e);
    }
  }

  private static void advise(long start, long length, int advice) {
    try {
      if (LINUX) {
        Linux.advise(start, length, advice);
      }
    } catch (Throwable e) {
      throw new IllegalStateException("cannot call the C library: " + e, e);
    }
  }

  @SuppressWarnings("restricted") // The descriptors match the C prototypes on 64-bit systems.
  private static MethodHandle link(String name, FunctionDescriptor descriptor) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), descriptor);
  }

  private static MethodHandle link(String name, MemoryLayout result, MemoryLayout... arguments) {
    return link(name, FunctionDescriptor.of(result, arguments));
  }

  private static final class Linux {
    static final int PROT_READ_WRITE = 0x3;
    static final int MAP_PRIVATE_ANONYMOUS_NORESERVE = 0x4022;
    static final int MADV_DONTNEED = 4;
    static final int MADV_HUGEPAGE = 14;
    static final int MADV_NOHUGEPAGE = 15;
    static final int MADV_POPULATE_WRITE = 23;

    static final MethodHandle MMAP =
        link("mmap", JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG);
    static final MethodHandle MADVISE = link("madvise", JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT);

    static long map(long length, boolean hugePages) throws Throwable {
      long start =
          (long)
              MMAP.invokeExact(
                  0L, length, PROT_READ_WRITE, MAP_PRIVATE_ANONYMOUS_NORESERVE, -1, 0L);
      if (start != -1) {
        advise(start, length, hugePages ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
      }
      return start;
    }

    /** A kernel that does not know the advice refuses it, and nothing depends on it. */
    static void advise(long start, long length, int advice) throws Throwable {
      int _ = (int) MADVISE.invokeExact(start, length, advice);
    }

    static void unmap(long start, long length) throws Throwable {
      if ((int) Unmapping.MUNMAP.invokeExact(start, length) != 0) {
        throw new IllegalStateException("munmap failed");
      }
    }
  }

  /** Linked on first use, since each new signature adds milliseconds to start-up. */
  private static final class Unmapping {
    static final MethodHandle MUNMAP = link("munmap", JAVA_INT, JAVA_LONG, JAVA_LONG);
  }

  /** As {@link Unmapping}. */
  private static final class Pages {
    static final int SIZE = size();

    private static int size() {
      try {
        return (int) link("getpagesize", JAVA_INT).invokeExact();
      } catch (Throwable e) {
        throw new IllegalStateException("cannot call the C library: " + e, e);
      }
    }
  }

  private static final class Portable {
    static final MethodHandle CALLOC = link("calloc", JAVA_LONG, JAVA_LONG, JAVA_LONG);
    static final MethodHandle FREE = link("free", FunctionDescriptor.ofVoid(JAVA_LONG));

    static long allocate(long length) throws Throwable {
      return (long) CALLOC.invokeExact(length, 1L);
    }
  }
}
