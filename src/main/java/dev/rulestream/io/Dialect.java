package dev.rulestream.io;

/** How a delimited file marks its cells. */
record Dialect(char delimiter, char quote) {
  static Dialect sniff(String head) {
    String first = head.lines().findFirst().orElse("");
    char delimiter = first.contains("\t") ? '\t' : first.contains(";") ? ';' : ',';
    return new Dialect(delimiter, '"');
  }
}
