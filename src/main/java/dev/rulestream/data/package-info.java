/** Events, and the immutable columnar snapshots that learners train on. */
@NullMarked
package dev.rulestream.data;

import org.jspecify.annotations.NullMarked;
