package io.shiftcache.node.admin.survey;

import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** What each node answered to one question, or why it did not, in the order of asking. */
public record Answers<N, T>(Map<N, T> given, Map<N, IOException> failures) {
  /** Asks one node. It must give up by itself. */
  public interface Question<N, T> {
    T ask(N node) throws IOException;
  }

  /** Asks all at once, so that several silent nodes cost one wait. */
  public static <N, T> Answers<N, T> of(Collection<N> nodes, Question<N, T> question) {
    Map<N, CompletableFuture<T>> pending = new LinkedHashMap<>();
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (N node : nodes) {
        pending.put(node, CompletableFuture.supplyAsync(() -> ask(question, node), threads));
      }
    }
    Answers<N, T> answers = new Answers<>(new LinkedHashMap<>(), new LinkedHashMap<>());
    pending.forEach(answers::add);
    return answers;
  }

  private static <N, T> T ask(Question<N, T> question, N node) {
    try {
      return question.ask(node);
    } catch (IOException e) {
      throw new CompletionException(e);
    }
  }

  private void add(N node, CompletableFuture<T> done) {
    try {
      given.put(node, done.join());
    } catch (CompletionException e) {
      if (!(e.getCause() instanceof IOException failure)) {
        throw e;
      }
      failures.put(node, failure);
    }
  }
}
