package dev.rulestream.cli.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** What a command found, for people and for programs. */
public interface Report {
  List<String> lines();

  ObjectNode json();
}
