package bt.console;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Guesses at what a mistyped word was meant to be. */
public final class Suggestions {
  private static final int SHORTEST_PREFIX = 3;
  private static final int MOST = 3;

  private Suggestions() {}

  /** "did you mean …?" if a known word is close, or else the other advice. */
  public static String advice(String typed, Collection<String> known, String otherwise) {
    return question(typed, known).orElse(otherwise);
  }

  /** "did you mean …?", with the closest known words, if any is close. */
  public static Optional<String> question(String typed, Collection<String> known) {
    String word = typed.toLowerCase(Locale.ROOT);
    int allowed = word.length() <= 4 ? 1 : 2;
    TreeMap<Integer, SortedSet<String>> byDistance = new TreeMap<>();
    for (String candidate : known) {
      String other = candidate.toLowerCase(Locale.ROOT);
      boolean isPart = word.length() >= SHORTEST_PREFIX && other.contains(word);
      int distance = Math.min(distance(word, other), isPart ? allowed : Integer.MAX_VALUE);
      if (distance <= allowed) {
        byDistance.computeIfAbsent(distance, unused -> new TreeSet<>()).add(candidate);
      }
    }
    return Optional.ofNullable(byDistance.firstEntry())
        .map(
            closest ->
                closest.getValue().stream()
                    .limit(MOST)
                    .collect(Collectors.joining("' or '", "did you mean '", "'?")));
  }

  /** The number of letters to add, drop, change or swap with a neighbour. */
  private static int distance(String a, String b) {
    if (Math.abs(a.length() - b.length()) > 2) {
      return Integer.MAX_VALUE;
    }
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
