package io.shiftcache.node.sizing;

import static io.shiftcache.node.sizing.Workload.zipf;
import static java.util.Locale.ROOT;

import io.shiftcache.node.sizing.Replay.Curves;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Holds the estimates against real stores of each size, and plots both. The arguments are the
 * plot's file and then any traces. Fails if an estimate is more than two points off.
 */
final class SizingStudy {
  private static final long MEMORY = 64 << 20;
  private static final int KEYS = 400_000;
  private static final int REQUESTS = 4_000_000;

  private static final int COLUMNS = 4;
  private static final int WIDTH = 220;
  private static final int HEIGHT = 180;
  private static final int SIDE = 160;
  private static final int HIGH = 110;

  private final StringBuilder panels = new StringBuilder();
  private int count;
  private double worst;

  public static void main(String[] arguments) throws IOException {
    List<Supplier<Workload>> drawn = new ArrayList<>();
    for (double exponent : new double[] {0.7, 0.8, 0.99, 1.2}) {
      drawn.add(() -> zipf(exponent, KEYS, REQUESTS, Workload::mixed));
    }
    drawn.add(() -> zipf(0.9, 10 * KEYS, 4 * REQUESTS, _ -> 100).named("Zipf 0.9, 100 B"));
    drawn.add(
        () ->
            zipf(0.9, KEYS, REQUESTS, Workload::mixed)
                .withLifetimes(60)
                .named("Zipf 0.9, lifetimes"));
    drawn.add(
        () -> zipf(0.9, KEYS, REQUESTS, Workload::mixed).withScan().named("Zipf 0.9 and a scan"));
    drawn.add(
        () ->
            zipf(0.9, KEYS, REQUESTS, Workload::mixed)
                .withUnreadWrites()
                .named("Zipf 0.9, unread writes"));
    drawn.add(() -> Workload.loop(KEYS / 16, REQUESTS / 4, Workload::mixed));
    drawn.add(
        () ->
            Workload.loop(KEYS / 16, REQUESTS / 4, Workload::mixed)
                .withLifetimes(60)
                .named("Repeated scan, lifetimes"));

    SizingStudy study = new SizingStudy();
    drawn.forEach(workload -> study.add(workload.get(), MEMORY));
    for (int i = 1; i < arguments.length; i++) {
      Workload trace =
          Workload.trace(Path.of(arguments[i]), key -> 5000 + (int) (55_000 * Workload.share(key)));
      study.add(trace, trace.dataBytes() / 10);
    }
    Files.writeString(Path.of(arguments[0]), study.svg());
    System.exit(study.worst <= 2 ? 0 : 1);
  }

  private void add(Workload workload, long bytes) {
    Curves curves = Replay.compare(workload, bytes);
    worst = Math.max(worst, curves.worstError());
    System.out.printf(ROOT, "%-26s", workload.name());
    for (int i = 0; i < curves.real().size(); i++) {
      System.out.printf(
          ROOT, "  %5.1f/%5.1f", 100 * curves.predicted().get(i), 100 * curves.real().get(i));
    }
    System.out.printf(ROOT, "  off by %.1f%n", curves.worstError());
    draw(workload.name(), curves);
  }

  private void draw(String name, Curves curves) {
    line(
        "<g transform='translate(%d %d)'>",
        44 + count % COLUMNS * WIDTH, 64 + count / COLUMNS * HEIGHT);
    line(
        "<text y='-12' font-weight='bold'>%s</text>",
        name.replace("&", "&amp;").replace("<", "&lt;"));
    for (int percent = 0; percent <= 100; percent += 50) {
      double y = y(percent / 100.0);
      line(
          "<path stroke='#ddd' d='M0 %.0fh%d'/><text text-anchor='end' x='-8' y='%.0f'>%d%%</text>",
          y, SIDE, y + 4, percent);
    }
    StringBuilder real = new StringBuilder();
    List<String> labels = List.of("¼", "½", "1×", "2×", "4×");
    for (int i = 0; i < labels.size(); i++) {
      int x = i * SIDE / (labels.size() - 1);
      real.append(String.format(ROOT, " %d,%.1f", x, y(curves.real().get(i))));
      line("<text text-anchor='middle' x='%d' y='%d'>%s</text>", x, HIGH + 18, labels.get(i));
      line("<circle cx='%d' cy='%.1f' r='4' fill='#e07b1a'/>", x, y(curves.predicted().get(i)));
    }
    line(
        "<polyline points='%s' fill='none' stroke='#1f5fbf' stroke-width='1.5'/></g>",
        real.substring(1));
    count++;
  }

  private String svg() {
    int height = 40 + Math.ceilDiv(count, COLUMNS) * HEIGHT;
    return """
        <svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='12'>
        <rect width='100%%' height='100%%' fill='#fff'/>
        <path d='M44 18h20' stroke='#1f5fbf' stroke-width='1.5'/><text x='70' y='22'>Hit ratio of a store with that much memory</text>
        <circle cx='370' cy='18' r='4' fill='#e07b1a'/><text x='382' y='22'>As the store at 1× predicted it</text>
        %s</svg>
        """
        .formatted(COLUMNS * WIDTH + 10, height, panels);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void line(String format, Object... values) {
    panels.append(String.format(ROOT, format, values)).append('\n');
  }

  private static double y(double ratio) {
    return HIGH * (1 - ratio);
  }
}
