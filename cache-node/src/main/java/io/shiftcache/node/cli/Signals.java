package io.shiftcache.node.cli;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.shiftcache.node.server.process.Libc;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.slf4j.LoggerFactory;

/**
 * Handles signals. The JDK's one way is {@code sun.misc.Signal}, which it exports for this purpose
 * (JEP 260), but which cannot be named without a warning that nothing suppresses.
 */
final class Signals {
  private Signals() {}

  /** Runs the action on a thread of its own at each such signal, say {@code HUP}. */
  static void on(String name, Runnable action) {
    try {
      Class<?> signalType = Class.forName("sun.misc.Signal");
      Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
      Object signal = signalType.getConstructor(String.class).newInstance(name);
      Object handler =
          Proxy.newProxyInstance(
              Signals.class.getClassLoader(),
              new Class<?>[] {handlerType},
              (_, _, _) -> {
                action.run();
                return null;
              });
      Method handle = signalType.getMethod("handle", signalType, handlerType);
      if (handlerType.getField("SIG_IGN").get(null).equals(handle.invoke(null, signal, handler))) {
        // The JVM leaves alone what nohup, or a shell's &, has it ignore. memcached does not.
        Object number = signalType.getMethod("getNumber").invoke(signal);
        Libc.call(
            "signal",
            FunctionDescriptor.of(ADDRESS, JAVA_INT, ADDRESS),
            number,
            MemorySegment.NULL);
        handle.invoke(null, signal, handler);
      }
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(Signals.class).warn("Cannot handle SIG{}", name, e);
    }
  }
}
