/** Conditions, model forms, scoring with reasons and the JSON format. Needs no learner. */
@NullMarked
package dev.rulestream.model;

import org.jspecify.annotations.NullMarked;
