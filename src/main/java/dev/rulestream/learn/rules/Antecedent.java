package dev.rulestream.learn.rules;

import dev.rulestream.model.Rule;
import org.roaringbitmap.RoaringBitmap;

/** A rule that a model may use, and the rows it covers. The bitmap must not be changed. */
public record Antecedent(Rule rule, RoaringBitmap cover) {}
