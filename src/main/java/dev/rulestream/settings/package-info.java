/** Settings, each declared once with its type, default, range and help. */
@NullMarked
package dev.rulestream.settings;

import org.jspecify.annotations.NullMarked;
