/** The topology file, which says what to learn, and the config file, which says where it runs. */
@NullMarked
package dev.rulestream.topology;

import org.jspecify.annotations.NullMarked;
