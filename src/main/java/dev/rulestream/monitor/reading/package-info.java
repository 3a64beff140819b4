/** The Kafka Streams application that feeds the figures. */
@NullMarked
package dev.rulestream.monitor.reading;

import org.jspecify.annotations.NullMarked;
