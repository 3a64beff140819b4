package dev.rulestream.model;

import java.util.function.IntPredicate;
import org.roaringbitmap.BitSetUtil;
import org.roaringbitmap.RoaringBitmap;

/** Builds sets of rows. */
public final class Covers {
  private Covers() {}

  public static RoaringBitmap all(int rowCount) {
    return where(rowCount, row -> true);
  }

  public static RoaringBitmap where(int rowCount, IntPredicate included) {
    long[] words = new long[(rowCount + Long.SIZE - 1) / Long.SIZE];
    for (int row = 0; row < rowCount; row++) {
      words[row / Long.SIZE] |= (included.test(row) ? 1L : 0L) << row;
    }
    return BitSetUtil.bitmapOf(words);
  }
}
