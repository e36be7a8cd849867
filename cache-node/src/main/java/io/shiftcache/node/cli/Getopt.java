package io.shiftcache.node.cli;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Reads memcached's flags as GNU getopt and memcached do, and hands picocli one {@code name=value}
 * for each. Charts pass {@code "-m 96"} as one argument, which works because the value is all that
 * follows the letter, less its leading spaces. What it does not know, it leaves for picocli to
 * judge.
 */
final class Getopt implements IParameterPreprocessor {
  /** memcached reads these as far as the number goes. */
  private static final Set<String> NUMERIC = Set.of("-p", "-U", "-m", "-c", "-t", "-b", "-a", "-I");

  @Override
  @SuppressWarnings("JdkObsolete") // The stack is picocli's.
  public boolean preprocess(
      Stack<String> arguments,
      CommandSpec command,
      @Nullable ArgSpec unused,
      Map<String, Object> info) {
    Pass pass = new Pass(command, new ArrayDeque<>(arguments.reversed()));
    pass.run();
    arguments.clear();
    arguments.addAll(pass.taken.reversed());
    if (command.userObject() instanceof NodeCommand node) {
      node.strayWords = pass.strays;
    }
    return false;
  }

  private static final class Pass {
    final List<String> taken = new ArrayList<>();
    final List<String> strays = new ArrayList<>();
    private final CommandSpec command;
    private final Deque<String> rest;

    Pass(CommandSpec command, Deque<String> rest) {
      this.command = command;
      this.rest = rest;
    }

    /** As for memcached, a word that is no flag does no harm, unless it follows one of our own. */
    void run() {
      boolean isMemcacheds = true;
      while (!rest.isEmpty()) {
        String word = rest.remove();
        if (word.equals("--") && isMemcacheds) {
          strays.addAll(rest);
          rest.clear();
        } else if (word.startsWith("--")) {
          isMemcacheds = readLong(word);
        } else if (word.startsWith("-") && word.length() > 1) {
          isMemcacheds = readLetters(word);
        } else if (!word.isBlank()) {
          (isMemcacheds && command.userObject() instanceof NodeCommand ? strays : taken).add(word);
        }
      }
    }

    private boolean readLong(String word) {
      String[] parts = word.split("=", 2);
      OptionSpec option = findLong(parts[0]);
      if (option == null || !hasLetter(option)) {
        taken.add(word);
        if (option != null && takesValue(option) && parts.length == 1 && !rest.isEmpty()) {
          taken.add(rest.remove());
        }
        return false;
      }
      if (takesValue(option)) {
        take(option, parts.length == 2 ? parts[1] : rest.poll());
      } else {
        // memcached lets --verbose have a value, and does not look at it.
        boolean isBare = parts.length == 1 || option.shortestName().equals("-v");
        taken.add(isBare ? option.longestName() : word);
      }
      return true;
    }

    private boolean readLetters(String word) {
      int before = taken.size();
      for (int at = 1; at < word.length(); at++) {
        OptionSpec option = command.posixOptionsMap().get(word.charAt(at));
        if (option == null) {
          taken.subList(before, taken.size()).clear();
          taken.add(word);
          return false;
        }
        if (takesValue(option)) {
          String attached = word.substring(at + 1);
          take(option, attached.isEmpty() ? rest.poll() : attached.replaceFirst("^=(?=.)", ""));
          break;
        }
        taken.add(option.longestName());
      }
      return true;
    }

    private void take(OptionSpec option, @Nullable String given) {
      if (given == null) {
        taken.add(option.longestName());
        return;
      }
      String value = given.stripLeading();
      if (NUMERIC.contains(option.shortestName())) {
        String[] words = value.strip().split("\\s+", 2);
        value = words[0];
        if (words.length == 2) {
          strays.add(words[1]);
        }
      }
      taken.add(option.longestName() + "=" + value);
    }

    /** One of memcached's names may be cut short, as long as it is no other's beginning. */
    private @Nullable OptionSpec findLong(String name) {
      OptionSpec exact = command.optionsMap().get(name);
      if (exact != null) {
        return exact;
      }
      List<OptionSpec> candidates =
          command.options().stream()
              .filter(it -> hasLetter(it) && it.longestName().startsWith(name))
              .toList();
      return candidates.size() == 1 ? candidates.getFirst() : null;
    }

    /** All of memcached's flags do, and none of ours. */
    private static boolean hasLetter(OptionSpec option) {
      return option.shortestName().length() == 2;
    }

    private static boolean takesValue(OptionSpec option) {
      return option.arity().min() > 0;
    }
  }
}
