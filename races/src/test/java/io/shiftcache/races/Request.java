package io.shiftcache.races;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.cluster.hot.Broadcast;
import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.Requester;
import io.shiftcache.node.cluster.shard.Shard;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;

/** A client's command, and what the client has seen of it so far. */
public final class Request implements Requester, Broadcast.Writer {
  /** Where a request stands. */
  public enum State {
    /** Not run, or turned away. */
    NOT_RUN,
    HELD,
    ANSWERED,
    FAILED
  }

  public final Command command = new Command();
  private final Reply reply = new Reply();
  private volatile State state = State.NOT_RUN;
  private boolean broadcasts;
  private Broadcast broadcast;
  private String value = "";

  private Request(Op op, String key) {
    command.reset(op);
    command.setKey(key.getBytes(US_ASCII), 0, key.length());
  }

  public static Request get(String key) {
    return new Request(Op.GET, key);
  }

  public static Request delete(String key) {
    return new Request(Op.DELETE, key);
  }

  public static Request set(String key, String value) {
    Request request = new Request(Op.SET, key);
    request.command.adoptValue(value.getBytes(US_ASCII));
    return request;
  }

  /** As from a peer that tells the holders of hot copies itself. */
  public Request broadcasting() {
    broadcasts = true;
    return this;
  }

  public Broadcast broadcast() {
    return broadcast;
  }

  /** What it was answered with at once, or nothing. */
  public String value() {
    return value;
  }

  @Override
  public boolean mayBroadcast() {
    return broadcasts;
  }

  @Override
  public void take(Broadcast taken) {
    broadcast = taken;
  }

  public State state() {
    return state;
  }

  @Override
  public void answer(Command unused, Reply result) {
    byte[] bytes = new byte[result.valueLength()];
    result.copyValue(0, bytes.length, bytes, 0);
    value = new String(bytes, US_ASCII);
    state = State.ANSWERED;
  }

  @Override
  public void hold(Command unused, Reply result, Confirmation awaited) {
    state = State.HELD;
    awaited.then(() -> state = awaited.hasFailed() ? State.FAILED : State.ANSWERED);
  }

  void readBackupOn(Shard shard, BatchClock time) {
    shard.readBackup(command, reply, Shard.NO_LIMIT, this, (_, _, _) -> {}, time);
  }

  void runOn(Shard shard, BatchClock time) {
    shard.run(command, reply, Shard.NO_LIMIT, this, time);
  }
}
