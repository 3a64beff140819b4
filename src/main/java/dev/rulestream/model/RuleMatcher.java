package dev.rulestream.model;

import dev.rulestream.data.Features;
import java.util.Arrays;
import java.util.List;

/**
 * Finds which of many rules hold. Each field is read once, and its value selects a mask of the
 * rules that it leaves standing, so the cost grows with the fields and not with the conditions.
 * Safe to share between threads.
 */
public final class RuleMatcher {
  /** One for each word of the answer. */
  private final RuleBlock[] blocks;

  public RuleMatcher(List<Rule> rules) {
    blocks = new RuleBlock[(rules.size() + Long.SIZE - 1) / Long.SIZE];
    Arrays.setAll(
        blocks,
        word ->
            new RuleBlock(
                rules.subList(word * Long.SIZE, Math.min(rules.size(), (word + 1) * Long.SIZE))));
  }

  /** A bit for each rule, set if it holds. Walk the bits with {@link #next}. */
  public long[] match(Features event) {
    long[] standing = new long[blocks.length];
    for (int word = 0; word < standing.length; word++) {
      standing[word] = blocks[word].match(event);
    }
    return standing;
  }

  /** The first rule at or after {@code from} that holds, or -1. */
  public static int next(long[] matches, int from) {
    long skip = -1L << from;
    for (int word = from / Long.SIZE; word < matches.length; word++, skip = -1L) {
      if ((matches[word] & skip) != 0) {
        return word * Long.SIZE + Long.numberOfTrailingZeros(matches[word] & skip);
      }
    }
    return -1;
  }
}
