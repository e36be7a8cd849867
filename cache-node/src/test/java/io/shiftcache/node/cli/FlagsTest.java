package io.shiftcache.node.cli;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.server.NodeSettings.ClientAddress;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.port.UnixSocketFile;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.node.server.transport.TlsFiles;
import io.shiftcache.node.server.transport.TlsFiles.KeyFormat;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.ParseResult;

class FlagsTest {
  private final NodeCommand node = new NodeCommand();
  private final CommandLine parser = Main.configure(new CommandLine(node));

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-p 4000 -U 4001 -l 127.0.0.1 -m 128 -t 3 -c 50 -I 2m -M -F -X -W -u nobody -vv -B ascii",
        "-p4000 -U4001 -l127.0.0.1 -m64 -m128 -t3 -c50 -I2m -MFXWvv -unobody -Bascii",
        "--port=4000 --udp-port=4001 --listen=127.0.0.1 --memory-limit 128 --threads=3"
            + " --conn-limit=50 --max-item-size=2m --disable-evictions --disable-flush-all --disable-dumping --disable-watch"
            + " --user=nobody --verbose --verbose --protocol=ascii"
      })
  void memcachedsFlagsMeanTheSameInEveryForm(String line) throws IOException {
    NodeSettings settings = settings(line);

    assertThat(settings.network().tcp()).containsExactly(at("127.0.0.1", 4000));
    assertThat(settings.network().udp()).containsExactly(at("127.0.0.1", 4001));
    assertThat(settings.network().maxConnections()).isEqualTo(50);
    assertThat(settings.network().peers()).isNull();
    assertThat(settings.workers().count()).isEqualTo(3);
    assertThat(settings.store().bytes()).isEqualTo(128 << 20);
    assertThat(settings.store().evict()).isFalse();
    assertThat(settings.protocol())
        .isEqualTo(new ProtocolConfig(2 << 20, Set.of(), ProtocolConfig.Binding.ASCII, null));
    assertThat(node.memcached.user).isEqualTo("nobody");
    assertThat(node.memcached.verbosity).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1024", "1g", "1G", "1Gi", "1GiB", "1gb", "1024m", "1048576k", "1.0g"})
  void sizesReadAlike(String size) throws IOException {
    assertThat(settings("-m " + size).store().bytes()).isEqualTo(1 << 30);
  }

  @Test
  void aBareItemSizeCountsBytes() throws IOException {
    assertThat(settings("-I 2048").protocol().maxItemBytes()).isEqualTo(2048);
  }

  @Test
  void eachListenAddressMayHaveItsOwnPort() throws IOException {
    assertThat(settings("-p 4000 -l 127.0.0.1,127.0.0.2:4001 -l ::1,[::1]:4002").network().tcp())
        .containsExactly(
            at("127.0.0.1", 4000), at("127.0.0.2", 4001), at("::1", 4000), at("::1", 4002));
  }

  @Test
  void aWildcardIsOfOneFamilyUnlessBothAreNamed() throws IOException {
    ClientAddress both = new ClientAddress(BindAddress.everywhere(4000), null, null);

    assertThat(settings("-p 4000 -l 0.0.0.0").network().tcp()).containsExactly(at("0.0.0.0", 4000));
    assertThat(settings("-p 4000 -l ::").network().tcp()).containsExactly(at("::", 4000));
    assertThat(settings("-p 4000 -l 0.0.0.0,::").network().tcp()).containsExactly(both);
    assertThat(settings("-p 4000 -l [::];0.0.0.0,").network().tcp()).containsExactly(both);
    assertThat(settings("-p 4000").network().tcp()).containsExactly(both);
  }

  @Test
  void aListenAddressMayHaveItsOwnProtocolAndTls() throws IOException {
    String line = "--tls-dir d -l notls:proto[binary]:tag[a]:127.0.0.1:4001,mtls:tag_b_:[::1]:4002";

    assertThat(settings(line).network().tcp())
        .containsExactly(
            new ClientAddress(
                at("127.0.0.1", 4001).address(), ProtocolConfig.Binding.BINARY, ClientTls.OFF),
            new ClientAddress(at("::1", 4002).address(), null, ClientTls.MUTUAL));
  }

  @ParameterizedTest
  @CsvSource({"0, ON", "1, OPTIONAL", "2, MUTUAL", "3, MUTUAL"})
  void memcachedsTlsOptionsTakeEffect(int mode, ClientTls clients) throws IOException {
    String line =
        "-Z -o ssl_chain_cert=c,ssl_key=k,ssl_keyformat=2,ssl_ca_cert=a,ssl_min_version=3"
            + " -o ssl_ciphers=HIGH:!SHA1,ssl_verify_mode=";

    assertThat(node.check(parse(line + mode))).isEmpty();
    NodeSettings.Tls tls = requireNonNull(node.settings().tls());

    assertThat(tls.files())
        .isEqualTo(new TlsFiles(Path.of("c"), Path.of("k"), KeyFormat.DER, Path.of("a")));
    assertThat(tls.clients()).isEqualTo(clients);
    assertThat(tls.policy().minVersion()).isEqualTo("TLSv1.3");
    assertThat(tls.policy().ciphers()).hasToString("HIGH:!SHA1");
  }

  @Test
  void tlsOptionsThatChangeNothingAreNamed() throws IOException {
    String options = "-o ssl_chain_cert=c,ssl_min_version=0,ssl_wbuf_size=8,ssl_kernel_tls";

    assertThat(node.check(parse(options))).contains("-o ssl_chain_cert");
    assertThat(node.settings().tls()).isNull();
    assertThat(node.check(parse("--enable-ssl " + options)))
        .containsExactly("-o ssl_min_version", "-o ssl_wbuf_size", "-o ssl_kernel_tls");
    NodeSettings.Tls tls = requireNonNull(node.settings().tls());
    assertThat(tls.policy().minVersion()).isEqualTo("TLSv1.2");
    assertThat(tls.files().key()).hasToString("c");
  }

  @Test
  void aFlagAndItsValueMayBeOneArgument() throws IOException {
    List<String> ignored =
        node.check(
            parseArguments(
                "-m 96",
                "--extended=modern,track_sizes",
                "-I 5m",
                "-c  16384 ",
                "-vu 11211",
                "-p 4000",
                "-U 4001",
                "-l 127.0.0.1",
                "-t\t3",
                "-B ascii",
                "-o idle_timeout=7",
                "-D /",
                "-b 77",
                "-P /run/a b.pid",
                "-f 1.1",
                "-R 40"));
    NodeSettings settings = node.settings();

    assertThat(ignored).containsExactly("-f", "-R", "-o modern", "-o track_sizes");
    assertThat(settings.store().bytes()).isEqualTo(96 << 20);
    assertThat(settings.protocol().maxItemBytes()).isEqualTo(5 << 20);
    assertThat(settings.protocol().binding()).isEqualTo(ProtocolConfig.Binding.ASCII);
    assertThat(settings.network())
        .isEqualTo(
            new NodeSettings.Network(
                List.of(at("127.0.0.1", 4000)),
                List.of(at("127.0.0.1", 4001)),
                null,
                null,
                16384,
                77,
                Duration.ofSeconds(7)));
    assertThat(settings.workers().count()).isEqualTo(3);
    assertThat(settings.diagnostics()).isEqualTo(new NodeSettings.Diagnostics('/', 1));
    assertThat(node.memcached.user).isEqualTo("11211");
    assertThat(node.memcached.pidFile).hasToString("/run/a b.pid");
  }

  @Test
  void whatGetoptPassesOverIsNamedAndDoesNoHarm() throws IOException {
    List<String> ignored =
        node.check(
            parseArguments(
                "memcached", "", "-m 96 -c 5", "--thr", "3", "--verbose=2", "-D", "-", "--", "-M"));
    NodeSettings settings = node.settings();

    assertThat(ignored).containsExactly("'memcached'", "'-c 5'", "'-M'");
    assertThat(settings.store().bytes()).isEqualTo(96 << 20);
    assertThat(settings.store().evict()).isTrue();
    assertThat(settings.workers().count()).isEqualTo(3);
    assertThat(settings.diagnostics()).isEqualTo(new NodeSettings.Diagnostics('-', 1));
  }

  @Test
  void aUnixSocketTakesThePlaceOfTheNetwork() throws IOException {
    node.check(parseArguments("-s /run/cache.sock", "-a 0770", "-p 4000", "-U 4000"));
    NodeSettings.Network network = node.settings().network();

    assertThat(network.unixSocket())
        .isEqualTo(new UnixSocketFile(Path.of("/run/cache.sock"), 0770));
    assertThat(network.tcp()).isEmpty();
    assertThat(network.udp()).isEmpty();
  }

  @Test
  void tuningFlagsAreAcceptedAndNamed() {
    assertThat(node.check(parse("-f 1.1 -n 72 -o modern,track_sizes -o x -L --lock-memory -R20")))
        .containsExactlyInAnyOrder(
            "-f", "-n", "-L", "-k", "-R", "-o modern", "-o track_sizes", "-o x");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-o idle_timeout=90",
        "-oidle_timeout=1,modern -o idle_timeout=90",
        "--extended=modern,idle_timeout=90"
      })
  void theIdleTimeoutIsAnExtendedOption(String line) throws IOException {
    assertThat(settings(line).network().idleTimeout()).hasSeconds(90);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          node --frobnicate              | unknown flag --frobnicate
          cluster -m 64 --frobnicate     | unknown flag --frobnicate
          statsu                         | unexpected argument statsu
          node -m lots                   | not a size
          node -m                        | --memory-limit
          node -m 0                      | -m must be from 1 MiB
          node -m 999999999999t          | -m must be from 1 MiB
          node -I 129m -m 1g             | -I must be from 1 KiB to 128 MiB
          node -I 40m                    | more than half of -m
          node -p 70000                  | -p must be from 1 to 65535
          node -t 0                      | -t must be from 1
          node -B morse                  | morse
          node -o idle_timeout=soon      | idle_timeout needs a number of seconds
          node -S                        | -S is not supported
          node -s socket -a 0999         | -a needs octal permissions
          cluster -s socket              | for a single node
          node -p 0                      | -p 0 needs -U or -s
          node --mem=64                  | unknown flag --mem=64
          node -vz                       | unknown flag
          node --no-shift false          | unexpected argument false
          node -l mtls:127.0.0.1         | need --tls-dir
          node -l proto[proxy]:127.0.0.1 | not proto[proxy]
          node -U 4000 -Y users          | UDP has no login
          node -U 4000 --tls-dir certs   | UDP would bypass it
          node -Y /no/such/file          | no such file: /no/such/file
          node -Z                        | -Z needs -o ssl_chain_cert
          node -Z --tls-dir certs        | -Z cannot go with --tls-dir
          node -Z --tls-clients off      | -Z cannot go with
          node -Z -o ssl_chain_cert      | ssl_chain_cert needs a value
          node -Z -o ssl_verify=2        | unknown TLS option -o ssl_verify
          node -Zo ssl_chain_cert=c -U 4000                  | UDP would bypass it
          node -Zo ssl_chain_cert=c -l mtls:127.0.0.1        | mtls: in -l needs -o ssl_ca_cert
          node -Zo ssl_chain_cert=c,ssl_verify_mode=1        | ssl_verify_mode needs -o ssl_ca_cert
          node -Zo ssl_chain_cert=c,ssl_verify_mode=4        | ssl_verify_mode takes 0
          node -Zo ssl_chain_cert=c,ssl_min_version=4        | ssl_min_version takes 0 to 3
          node -Zo ssl_chain_cert=c,ssl_keyformat=3          | 1 (PEM) or 2 (DER)
          node -Zo ssl_chain_cert=c,ssl_ciphers=@SECLEVEL=3  | cannot honour '@SECLEVEL=3'
          node --tls-peers               | need --tls-dir
          node --cluster-id a            | needs --name and --secret-file
          node --secret-file /dev/null   | shorter than 16 bytes
          node --read-deadline soon      | not a time
          cluster --copies 4             | --copies must be from 1 to 3
          cluster --nodes 0              | --nodes must be from 1
          cluster --peer-port 4000       | for a single node
          scale many                     | many
          scale 0                        | nodes must be from 1 to 64
          scale 2 --copies 4             | --copies must be from 1 to 3
          """)
  void aMistakeGetsOneLineThatNamesIt(String line, String cause) {
    StringWriter errors = new StringWriter();

    int status = Main.commandLine().setErr(new PrintWriter(errors)).execute(line.split(" ", -1));

    assertThat(status).isEqualTo(cause.startsWith("no such file") ? 1 : 2);
    assertThat(errors.toString()).startsWith("shiftcache: ").contains(cause).hasLineCount(1);
  }

  private static ClientAddress at(String host, int port) {
    return new ClientAddress(BindAddress.of(InetAddress.ofLiteral(host), port), null, null);
  }

  private NodeSettings settings(String line) throws IOException {
    node.check(parse(line));
    return node.settings();
  }

  private ParseResult parse(String line) {
    return parseArguments(line.split(" ", -1));
  }

  private ParseResult parseArguments(String... arguments) {
    return parser.parseArgs(arguments);
  }
}
