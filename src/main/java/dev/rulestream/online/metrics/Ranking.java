package dev.rulestream.online.metrics;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * How well a probability ranks positive events above the others. Figures are exact up to {@value
 * #MAX_BINS} distinct probabilities; past that, close ones share a bin and count as ties. They are
 * NaN until both kinds of event have been seen.
 */
public final class Ranking {
  static final int MAX_BINS = 4_096;

  private static final class Bin {
    long positives;
    long negatives;

    Bin absorb(Bin other) {
      positives += other.positives;
      negatives += other.negatives;
      return this;
    }
  }

  private Map<Long, Bin> bins = new HashMap<>();
  private int droppedBits;
  private long positives;
  private long negatives;

  public void add(double probability, boolean positive) {
    add(probability, positive ? 1 : 0, positive ? 0 : 1);
  }

  void add(double probability, long morePositives, long moreNegatives) {
    Bin bin = bins.computeIfAbsent(order(probability) >> droppedBits, unused -> new Bin());
    bin.positives += morePositives;
    bin.negatives += moreNegatives;
    positives += morePositives;
    negatives += moreNegatives;
    while (bins.size() > MAX_BINS) {
      coarsen();
    }
  }

  public long positives() {
    return positives;
  }

  /** The chance that a positive event outranks a negative one, with ties counting half. */
  public double auc() {
    double wins = 0;
    double above = 0;
    for (Bin bin : highestFirst()) {
      wins += bin.negatives * (above + bin.positives / 2.0);
      above += bin.positives;
    }
    return wins / positives / negatives;
  }

  /** The Kolmogorov-Smirnov statistic: the widest gap between the two distribution functions. */
  public double ks() {
    double widest = bins.isEmpty() ? Double.NaN : 0;
    Bin above = new Bin();
    for (Bin bin : highestFirst()) {
      above.absorb(bin);
      widest =
          Math.max(
              widest,
              Math.abs(
                  (double) above.positives / positives - (double) above.negatives / negatives));
    }
    return widest;
  }

  /**
   * The share of positives among the k highest, or among all if fewer; ties share the last places.
   */
  public double precisionAt(long k) {
    double hits = 0;
    long places = k;
    for (Bin bin : highestFirst()) {
      long size = bin.positives + bin.negatives;
      long taken = Math.min(places, size);
      hits += taken == 0 ? 0 : (double) bin.positives * taken / size;
      places -= taken;
    }
    return positives == 0 || negatives == 0 ? Double.NaN : hits / (k - places);
  }

  int binCount() {
    return bins.size();
  }

  private List<Bin> highestFirst() {
    return List.copyOf(new TreeMap<>(bins).descendingMap().values());
  }

  private void coarsen() {
    Map<Long, Bin> wider = new HashMap<>();
    bins.forEach((key, bin) -> wider.merge(key >> 1, bin, Bin::absorb));
    bins = wider;
    droppedBits++;
  }

  /** Bits that sort as the log-odds do, which keep probabilities apart near 0 and near 1 alike. */
  private static long order(double probability) {
    long bits = Double.doubleToLongBits(Math.log(probability / (1 - probability)));
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }
}
