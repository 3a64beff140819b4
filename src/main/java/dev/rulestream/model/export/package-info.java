/** Models for other systems: SQL and PMML that give the scorer's answers. */
@NullMarked
package dev.rulestream.model.export;

import org.jspecify.annotations.NullMarked;
