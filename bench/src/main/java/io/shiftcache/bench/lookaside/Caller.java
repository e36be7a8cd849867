package io.shiftcache.bench.lookaside;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.bench.rig.Loopback;
import io.shiftcache.bench.workload.Items;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** One thread's plain, blocking client. It never sends a request twice. */
final class Caller implements AutoCloseable {
  enum Result {
    HIT,
    MISS,
    FAILURE,
    WRONG_VALUE
  }

  private static final int TIMEOUT_MILLIS = 5000;

  private record Wire(Socket socket, InputStream in) {}

  private final Items items;
  private final IntFunction<List<Integer>> portsOfKey;
  private final Map<Integer, Wire> wires = new HashMap<>();

  /** Of a key's ports, it uses one that it is connected to, or else the first that accepts. */
  Caller(Items items, IntFunction<List<Integer>> portsOfKey) {
    this.items = items;
    this.portsOfKey = portsOfKey;
  }

  Result get(int key) {
    try {
      InputStream in = send(key, "get " + name(key));
      String line = line(in);
      if (line.equals("END")) {
        return Result.MISS;
      }
      int length = items.valueLength(key);
      if (line.startsWith("VALUE ")) {
        if (!line.equals("VALUE " + name(key) + " 0 " + length)
            || !line(in).equals(value(key))
            || !line(in).equals("END")) {
          hangUp(key);
          return Result.WRONG_VALUE;
        }
        return Result.HIT;
      }
    } catch (IOException e) {
      hangUp(key);
    }
    return Result.FAILURE;
  }

  boolean set(int key) {
    String value = value(key);
    try {
      String request = "set " + name(key) + " 0 0 " + value.length() + "\r\n" + value;
      return line(send(key, request)).equals("STORED");
    } catch (IOException e) {
      hangUp(key);
      return false;
    }
  }

  @Override
  public void close() {
    wires.values().forEach(wire -> close(wire.socket()));
  }

  private InputStream send(int key, String request) throws IOException {
    Wire wire = wireTo(portsOfKey.apply(key));
    wire.socket().getOutputStream().write((request + "\r\n").getBytes(US_ASCII));
    return wire.in();
  }

  private Wire wireTo(List<Integer> ports) throws IOException {
    for (int port : ports) {
      Wire wire = wires.get(port);
      if (wire != null) {
        return wire;
      }
    }
    for (int port : ports) {
      var socket = new Socket();
      try {
        socket.connect(Loopback.address(port), TIMEOUT_MILLIS);
        socket.setSoTimeout(TIMEOUT_MILLIS);
        socket.setTcpNoDelay(true);
        var wire = new Wire(socket, new BufferedInputStream(socket.getInputStream()));
        wires.put(port, wire);
        return wire;
      } catch (IOException e) {
        close(socket);
      }
    }
    throw new IOException("no server accepts a connection");
  }

  private void hangUp(int key) {
    for (int port : portsOfKey.apply(key)) {
      Wire wire = wires.remove(port);
      if (wire != null) {
        close(wire.socket());
      }
    }
  }

  private String name(int key) {
    byte[] bytes = new byte[items.keyLength(key)];
    items.writeKey(key, bytes, 0);
    return new String(bytes, US_ASCII);
  }

  /** Only letters, so it can be read as a line. */
  private String value(int key) {
    byte[] bytes = new byte[items.valueLength(key)];
    items.writeValue(key, bytes, 0);
    return new String(bytes, US_ASCII);
  }

  private static String line(InputStream in) throws IOException {
    var line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      line.append((char) next);
    }
    return line.toString().stripTrailing();
  }

  private static void close(Socket socket) {
    try {
      socket.close();
    } catch (IOException alreadyBroken) {
      // Nothing more was to be sent on it.
    }
  }
}
