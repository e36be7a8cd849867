package io.shiftcache.node.server.transport;

import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A cipher list in OpenSSL's notation, such as {@code ECDHE+AESGCM:!AES128}.
 *
 * <p>It chooses among the suites of TLS 1.2 that have forward secrecy, and as in OpenSSL leaves
 * those of TLS 1.3 alone. Its order is not kept, since memcached goes by the client's. An unknown
 * keyword is an error, because it might have been meant to rule out one of these suites.
 */
public final class CipherList {
  private record Suite(String jdkName, Set<String> words) {}

  /** The suites that have all the {@code words} are added, or else treated as the sign says. */
  private record Rule(String sign, List<String> words) {}

  private static final List<Suite> SUITES = suites();
  private static final Pattern SUITE_NAME = Pattern.compile("TLS_\\w+|[A-Z0-9]+(-[A-Z0-9]+)+");
  private static final Set<String> KEYWORDS_OF_OTHER_SUITES =
      Set.of(
          words(
              "NULL eNULL aNULL ADH AECDH LOW MEDIUM EXP EXPORT EXPORT40 EXPORT56 SSLv2 MD5 RC2 RC4"
                  + " DES 3DES IDEA SEED RSA kRSA DSS aDSS aDH aECDH kECDH KRB5 PSK aPSK kPSK"
                  + " kRSAPSK kDHEPSK kECDHEPSK SRP aSRP kSRP AESCCM AESCCM8 ARIA ARIA128 ARIA256"
                  + " ARIAGCM CAMELLIA CAMELLIA128 CAMELLIA256 aGOST kGOST COMPLEMENTOFALL"
                  + " COMPLEMENTOFDEFAULT"));

  private final String text;
  private final List<Rule> rules = new ArrayList<>();

  /** Throws {@link IllegalArgumentException} for a word that it cannot honour. */
  public CipherList(String text) {
    this.text = text;
    for (String item : text.split("[:; ]", -1)) {
      if (!item.isEmpty() && !item.equals("@STRENGTH")) {
        String sign = "!-+".indexOf(item.charAt(0)) < 0 ? "" : item.substring(0, 1);
        List<String> words = List.of(item.substring(sign.length()).split("\\+", -1));
        if (!words.stream().allMatch(CipherList::isKnown)) {
          throw new IllegalArgumentException(
              "ssl_ciphers cannot honour '" + item + "': name the ciphers instead");
        }
        rules.add(new Rule(sign, words));
      }
    }
  }

  /** Those of the JDK's suites that the list allows. */
  List<String> select(List<String> enabled) throws GeneralSecurityException {
    Set<String> chosen = new HashSet<>();
    SUITES.stream().filter(this::allows).forEach(suite -> chosen.add(suite.jdkName()));
    if (enabled.stream().noneMatch(chosen::contains)) {
      throw new GeneralSecurityException(
          "ssl_ciphers=" + text + " leaves no cipher of TLS 1.2 that this JVM enables");
    }
    return enabled.stream().filter(it -> chosen.contains(it) || isOfTls13(it)).toList();
  }

  @Override
  public String toString() {
    return text;
  }

  private boolean allows(Suite suite) {
    boolean allowed = false;
    for (Rule rule : rules) {
      if (suite.words().containsAll(rule.words())) {
        switch (rule.sign()) {
          case "!" -> {
            return false;
          }
          case "-" -> allowed = false;
          case "+" -> {} // It only moves them to the end.
          default -> allowed = true;
        }
      }
    }
    return allowed;
  }

  private static boolean isOfTls13(String jdkName) {
    return jdkName.startsWith("TLS_AES_") || jdkName.startsWith("TLS_CHACHA20_");
  }

  private static boolean isKnown(String word) {
    return SUITE_NAME.matcher(word).matches()
        || KEYWORDS_OF_OTHER_SUITES.contains(word)
        || SUITES.stream().anyMatch(suite -> suite.words().contains(word));
  }

  private static List<Suite> suites() {
    String elliptic = "ECDH ECDHE EECDH kECDHE kEECDH ";
    List<Suite> suites = new ArrayList<>();
    addFamily(suites, "ECDHE-ECDSA", elliptic + "ECDSA aECDSA");
    addFamily(suites, "ECDHE-RSA", elliptic + "aRSA");
    addFamily(suites, "DHE-RSA", "DH DHE EDH kDHE kEDH aRSA");
    return List.copyOf(suites);
  }

  private static void addFamily(List<Suite> suites, String family, String keywords) {
    boolean elliptic = family.startsWith("EC");
    String sha1 = " CBC SHA SHA1 " + (elliptic ? "TLSv1 TLSv1.0" : "SSLv3");
    String sha = elliptic ? "SHA384" : "SHA256";
    // The ends of the JDK's name and of OpenSSL's, and then the keywords.
    List<String> ciphers =
        List.of(
            "CHACHA20_POLY1305_SHA256 CHACHA20-POLY1305 CHACHA20 TLSv1.2",
            "AES_128_GCM_SHA256 AES128-GCM-SHA256 AES AES128 AESGCM TLSv1.2",
            "AES_256_GCM_SHA384 AES256-GCM-SHA384 AES AES256 AESGCM TLSv1.2",
            "AES_128_CBC_SHA256 AES128-SHA256 AES AES128 CBC SHA256 TLSv1.2",
            "AES_256_CBC_%s AES256-%s AES AES256 CBC %s TLSv1.2".formatted(sha, sha, sha),
            "AES_128_CBC_SHA AES128-SHA AES AES128" + sha1,
            "AES_256_CBC_SHA AES256-SHA AES AES256" + sha1);
    for (String cipher : ciphers) {
      String[] parts = cipher.split(" ", 3);
      String jdkName = "TLS_" + family.replace('-', '_') + "_WITH_" + parts[0];
      String name = family + "-" + parts[1];
      String all = String.join(" ", jdkName, name, parts[2], keywords, "ALL DEFAULT HIGH");
      suites.add(new Suite(jdkName, Set.of(words(all))));
    }
  }

  private static String[] words(String text) {
    return text.split(" ", -1);
  }
}
