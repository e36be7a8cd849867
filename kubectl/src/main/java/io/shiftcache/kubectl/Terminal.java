package io.shiftcache.kubectl;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.regex.Pattern;

/** All output passes here. Pods and their logs write some of it, so it is never sent raw. */
record Terminal(Writer out, PrintWriter err) {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Cf}&&[^\\n]]");
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  /** Keeps the line breaks, and blanks every other character that a terminal would obey. */
  static String printable(String text) {
    return CONTROL.matcher(text).replaceAll(" ");
  }

  void print(String text) throws IOException {
    out.write(printable(text) + "\n");
    out.flush();
  }

  void printJson(Object value) throws IOException {
    print(JSON.writerWithDefaultPrettyPrinter().writeValueAsString(value));
  }

  /** For a stream of values. */
  void printJsonLine(Object value) throws IOException {
    print(JSON.writeValueAsString(value));
  }

  void warn(String text) {
    err.println(printable("warning: " + text));
    err.flush();
  }
}
