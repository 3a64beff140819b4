/** The dashboard, the API and the metrics, and who may reach them. */
@NullMarked
package dev.rulestream.monitor.http;

import org.jspecify.annotations.NullMarked;
