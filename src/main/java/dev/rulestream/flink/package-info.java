/** The Flink job: thin operators around the online package, their wiring, and a local cluster. */
@NullMarked
package dev.rulestream.flink;

import org.jspecify.annotations.NullMarked;
