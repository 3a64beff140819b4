package dev.rulestream.learn.rules.sbrl;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** The kinds of step between rule lists. A chain picks evenly among those that are possible. */
enum ListEdit {
  MOVE,
  ADD,
  REMOVE,
  /** Puts an unused rule in the place of a used one. */
  SWAP;

  /** In how many ways this edit can change a list. */
  long choices(int length, int poolSize) {
    return switch (this) {
      case MOVE -> length * (length - 1L);
      case ADD -> (poolSize - length) * (length + 1L);
      case REMOVE -> length;
      case SWAP -> (long) length * (poolSize - length);
    };
  }

  static List<ListEdit> possible(int length, int poolSize) {
    List<ListEdit> possible = new ArrayList<>();
    for (ListEdit edit : values()) {
      if (edit.choices(length, poolSize) > 0) {
        possible.add(edit);
      }
    }
    return possible;
  }

  /** The Hastings term: the log of the chance of proposing the way back over the way there. */
  double logReturnOdds(int length, int poolSize) {
    return switch (this) {
      case MOVE, SWAP -> 0;
      case ADD -> Math.log(ways(length, poolSize) / REMOVE.ways(length + 1, poolSize));
      case REMOVE -> Math.log(ways(length, poolSize) / ADD.ways(length - 1, poolSize));
    };
  }

  /** One of the {@link #choices}, each as likely. */
  int[] apply(int[] list, int poolSize, SplittableRandom random) {
    if (this == ADD) {
      return with(list, random.nextInt(list.length + 1), unused(list, poolSize, random));
    }
    int from = random.nextInt(list.length);
    int[] rest = without(list, from);
    if (this == MOVE) {
      return with(rest, (from + 1 + random.nextInt(rest.length)) % list.length, list[from]);
    }
    return this == SWAP ? with(rest, from, unused(list, poolSize, random)) : rest;
  }

  static int[] without(int[] list, int position) {
    int[] rest = new int[list.length - 1];
    Arrays.setAll(rest, j -> list[j < position ? j : j + 1]);
    return rest;
  }

  private double ways(int length, int poolSize) {
    return (double) possible(length, poolSize).size() * choices(length, poolSize);
  }

  private static int[] with(int[] list, int position, int rule) {
    int[] longer = Arrays.copyOf(list, list.length + 1);
    System.arraycopy(list, position, longer, position + 1, list.length - position);
    longer[position] = rule;
    return longer;
  }

  private static int unused(int[] list, int poolSize, SplittableRandom random) {
    while (true) {
      int rule = random.nextInt(poolSize);
      if (Arrays.stream(list).noneMatch(used -> used == rule)) {
        return rule;
      }
    }
  }
}
