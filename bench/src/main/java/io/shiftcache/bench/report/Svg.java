package io.shiftcache.bench.report;

/** The few elements that the charts are made of. */
final class Svg {
  static final String OURS = "#2f7ed8";

  private Svg() {}

  static String document(int width, int height, CharSequence shapes) {
    return """
        <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
        <rect width="100%%" height="100%%" fill="white"/>
        %s</svg>
        """
        .formatted(width, height, shapes);
  }

  static String rectangle(long x, long y, long width, long height, String colour) {
    return "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n"
        .formatted(x, y, width, height, colour);
  }

  static String path(String moves, String colour) {
    return "<path d=\"%s\" stroke=\"%s\"/>\n".formatted(moves, colour);
  }

  static String curve(String points, String colour) {
    return """
        <polyline points="%s" fill="none" stroke="%s" stroke-width="2.5" stroke-linejoin="round"/>
        """
        .formatted(points, colour);
  }

  static String text(long x, long y, String style, String words) {
    String escaped = words.replace("&", "&amp;").replace("<", "&lt;");
    return "<text x=\"%d\" y=\"%d\" %s>%s</text>\n".formatted(x, y, style, escaped);
  }
}
