package io.shiftcache.node.protocol.decode;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.ItemSize;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Wording;
import io.shiftcache.node.protocol.config.ProtocolConfig;

/** Reads one connection's requests in one framing. */
public abstract class RequestDecoder {
  /** The most that a decoder leaves with its caller while it waits for the rest of a request. */
  public static final int MAX_UNCONSUMED_BYTES = 2048;

  /** Why a value is not taken. */
  protected enum Refusal {
    TOO_LARGE,
    NO_MEMORY
  }

  protected final ProtocolConfig config;
  protected final Upload upload;
  protected boolean authenticated;
  private int failedLogins;
  private boolean ended;
  private boolean awaitsSmallValue;

  protected RequestDecoder(ProtocolConfig config, Upload upload) {
    this.config = config;
    this.upload = upload;
    this.authenticated = config.passwords() == null;
  }

  /**
   * Takes one step through {@code in[at, end)} and returns where it got to. The step yields {@code
   * command} if it gives it a wording; it needs more bytes if it neither does that nor advances.
   */
  public abstract int next(byte[] in, int at, int end, Command command);

  /** Turns a store into its refusal. */
  protected abstract void refuse(Command store, Refusal refusal);

  /** The length of what follows a value. */
  protected abstract int trailerLength();

  /** Checks what follows a value, and turns the store into an error if that is wrong. */
  protected abstract void checkTrailer(byte[] in, int at, Command store);

  /** Whether part of a request has been consumed, other than by the {@link Upload}. */
  public abstract boolean isInsideLine();

  /** Whether the connection is to close, so that further bytes mean nothing. */
  public final boolean hasEnded() {
    return ended;
  }

  /** Whether it has left a store with its caller, until the rest of the value is there. */
  public final boolean awaitsSmallValue() {
    return awaitsSmallValue;
  }

  public final boolean isLoggedIn() {
    return authenticated;
  }

  public final int failedLogins() {
    return failedLogins;
  }

  protected final void logIn(boolean accepted) {
    authenticated = accepted;
    failedLogins += accepted ? 0 : 1;
  }

  protected final void end() {
    ended = true;
  }

  /**
   * Reads the value of a store whose request begins at {@code start}, as a step of {@link #next}.
   */
  protected final int value(byte[] in, int start, int at, int end, long length, Command store) {
    if (ItemSize.of(store.keyLength, store.flags, length) > config.maxItemBytes()) {
      refuse(store, Refusal.TOO_LARGE);
      upload.skip(length + trailerLength());
      return at;
    }
    int total = (int) length + trailerLength();
    if (total <= end - at) {
      awaitsSmallValue = false;
      store.setValue(in, at, (int) length);
      checkTrailer(in, at + (int) length, store);
      return at + total;
    }
    // A small request waits with the caller, so it needs nothing of a budget that others spent.
    boolean small = at - start + total <= MAX_UNCONSUMED_BYTES;
    awaitsSmallValue = small;
    if (!small) {
      upload.begin(store, (int) length);
    }
    store.wording = null;
    return small ? start : at;
  }

  /**
   * Makes a failed store answer with {@code error}. If it would have overwritten an old value
   * whatever that was, the old value must not outlive it, so it becomes a delete.
   */
  protected static void fail(Command store, boolean removesOld, Wording error) {
    store.op = removesOld ? Op.DELETE : Op.LOCAL;
    store.options = 0;
    store.wording = error;
    store.clear();
  }
}
