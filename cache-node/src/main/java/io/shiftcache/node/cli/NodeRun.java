package io.shiftcache.node.cli;

import io.shiftcache.node.admin.AdminServer;
import io.shiftcache.node.cli.local.RunningNode;
import io.shiftcache.node.cli.local.StateFolder;
import io.shiftcache.node.protocol.config.PasswordFile;
import io.shiftcache.node.server.Node;
import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.server.transport.Sockets;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The life of a node's process: it takes every port first, then serves, and leaves on a signal. */
final class NodeRun {
  private final Logger log = LoggerFactory.getLogger(NodeRun.class);
  private final NodeCommand flags;
  private final NodeSettings settings;
  private final List<String> ignoredFlags;
  private final Node node;
  private final @Nullable AdminServer admin;
  private @Nullable StateFolder state;

  NodeRun(NodeCommand flags, NodeSettings settings, List<String> ignoredFlags) throws IOException {
    this.flags = flags;
    this.settings = settings;
    this.ignoredFlags = ignoredFlags;
    node = new Node(settings, NodeRun::exit);
    // Whoever chooses a Unix socket wants no port that they did not ask for.
    admin = flags.sockets.unixSocket != null && flags.own.adminPort == null ? null : bindAdmin();
  }

  /** As in memcached, SIGHUP reloads the passwords, and SIGINT and SIGUSR1 stop as SIGTERM does. */
  static void handleSignals(@Nullable Path authFile, @Nullable PasswordFile passwords) {
    Signals.on(
        "HUP",
        () -> {
          if (authFile != null && passwords != null) {
            reload(authFile, passwords);
          }
        });
    Signals.on("INT", NodeRun::exit);
    Signals.on("USR1", NodeRun::exit);
  }

  void serveUntilStopped() throws IOException, InterruptedException {
    RunningNode self = describe();
    Path pidFile = flags.memcached.pidFile;
    if (pidFile != null) {
      Files.writeString(pidFile, self.pid() + "\n");
    }
    if (settings.cluster().isStandalone() && flags.sockets.hasTcp()) {
      advertise(self);
    }
    if (flags.memcached.daemon) {
      Identity.detachFromTerminal();
    }
    if (flags.memcached.user != null) {
      Identity.becomeIfRoot(flags.memcached.user);
    }
    start();
    Runtime.getRuntime().addShutdownHook(new Thread(this::stop, "stop"));
    greet(self);
    if (flags.supervised) {
      // The parent holds the other end of this pipe, so it ends however the parent does.
      System.in.transferTo(OutputStream.nullOutputStream());
      Runtime.getRuntime().halt(1);
    }
    new CountDownLatch(1).await();
  }

  RunningNode start() throws IOException {
    node.start();
    if (admin != null) {
      admin.start();
    }
    return describe();
  }

  /** The shutdown hook waits for the workers, so it must not be one of them that asks. */
  private static void exit() {
    Thread.ofPlatform().name("exit").start(() -> Runtime.getRuntime().exit(0));
  }

  private static synchronized void reload(Path authFile, PasswordFile passwords) {
    Logger log = LoggerFactory.getLogger(NodeRun.class);
    try {
      passwords.replaceWith(PasswordFile.parse(Files.readAllBytes(authFile)));
      log.info("Loaded the users in {}", authFile);
    } catch (IOException e) {
      log.warn("Keeping the old users: cannot read {}", authFile);
    } catch (IllegalArgumentException e) {
      log.warn("Keeping the old users: {}", e.getMessage());
    }
  }

  private AdminServer bindAdmin() throws IOException {
    Integer chosen = flags.own.adminPort;
    int port = chosen == null ? ShiftcacheFlags.DEFAULT_ADMIN_PORT : chosen;
    try {
      return new AdminServer(flags.sockets.besideClients(port), node, settings.cluster());
    } catch (IOException taken) {
      // Two memcached command lines that differ only in -p must both work. A member's port is the
      // coordinator's way to it, though, and cannot change.
      if (chosen != null || !settings.cluster().isStandalone()) {
        throw taken;
      }
      return new AdminServer(flags.sockets.besideClients(0), node, settings.cluster());
    }
  }

  private RunningNode describe() {
    return new RunningNode(
        settings.cluster().name(),
        ProcessHandle.current().pid(),
        flags.sockets.besideClients(0).localHost(),
        node.clients().port(),
        admin == null ? 0 : admin.port(),
        node.peerPort());
  }

  /** A cache is of use without this, as on a read-only file system. */
  private void advertise(RunningNode self) {
    try {
      state = StateFolder.claim(self.clientPort(), settings.cluster().secrets().getFirst());
      state.publish(List.of(self));
    } catch (IOException e) {
      log.warn("`status` and `hot-keys` will not find this node: {}", e.getMessage());
    }
  }

  private void greet(RunningNode self) {
    if (!ignoredFlags.isEmpty()) {
      log.info("Ignoring flags that have no meaning here: {}", String.join(" ", ignoredFlags));
    }
    log.info(
        "Listening on {} with {} and {} workers ({}){}",
        whereClientsConnect(),
        Units.format(settings.store().bytes()),
        settings.workers().count(),
        Sockets.kind(),
        admin == null ? "" : "; health and metrics on port " + self.adminPort());
    if (flags.announce) {
      System.out.println(RunningNode.ANNOUNCEMENT + self.toLine());
    }
  }

  private String whereClientsConnect() {
    if (flags.sockets.unixSocket != null) {
      return flags.sockets.unixSocket.toString();
    }
    return flags.sockets.hasTcp()
        ? "port " + node.clients().port()
        : "UDP port " + flags.sockets.udpPort;
  }

  private void stop() {
    node.stop(flags.own.drainTimeout, flags.own.linger);
    try {
      if (state != null) {
        state.close();
      }
      if (flags.memcached.pidFile != null) {
        Files.deleteIfExists(flags.memcached.pidFile);
      }
    } catch (IOException e) {
      log.debug("Cannot tidy up, as is usual after -u: {}", e.toString());
    }
    // Otherwise the JVM reports the signal as its status, and an orderly stop looks like a crash.
    Runtime.getRuntime().halt(0);
  }
}
