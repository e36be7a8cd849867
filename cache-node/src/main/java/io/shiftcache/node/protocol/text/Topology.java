package io.shiftcache.node.protocol.text;

import static java.util.stream.Collectors.joining;

import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.Query;
import java.util.Arrays;

/** The replies that tell a client where keys live: the members, the view and the partitions. */
public final class Topology {
  private Topology() {}

  public static void writeMembers(Query.Members query, NodeInfo.Discovery discovery, Output out) {
    String body = discovery.text();
    String head = query.asItem() ? "VALUE " + NodeInfo.Discovery.KEY : "CONFIG cluster";
    out.putAscii(head + " 0 " + body.length() + "\r\n" + body + "\r\nEND\r\n");
  }

  public static void writeView(byte[] view, Output out) {
    out.putAscii("VIEW " + view.length + "\r\n");
    out.put(view);
    out.putAscii("\r\n");
  }

  /** Returns whether the partition exists. */
  public static boolean writeBinding(int partition, int[] homes, Output out) {
    if (partition < 0 || partition >= homes.length) {
      FixedReply.BAD_PARTITION.write(out);
      return false;
    }
    String workers = Arrays.stream(homes).mapToObj(Integer::toString).collect(joining(","));
    out.putAscii("BOUND " + partition + " " + homes.length + " " + workers + "\r\n");
    return true;
  }
}
