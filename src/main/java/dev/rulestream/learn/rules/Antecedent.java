package dev.rulestream.learn.rules;

import dev.rulestream.model.Rule;
import org.roaringbitmap.RoaringBitmap;

/** A rule that a list may use, and the rows it covers. The bitmap must not be changed. */
record Antecedent(Rule rule, RoaringBitmap cover) {}
