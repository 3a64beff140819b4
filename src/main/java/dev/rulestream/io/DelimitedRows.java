package dev.rulestream.io;

import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.io.Reader;
import java.util.List;

/** The rows of a CSV or TSV file. */
final class DelimitedRows implements RowSource {
  private final CellScanner scanner;
  private final List<String> names;

  DelimitedRows(Reader text, String head) throws IOException {
    scanner = new CellScanner(text, Dialect.sniff(head), 1);
    Row header = new Row();
    scanner.next(header);
    names = header.cells();
  }

  @Override
  public boolean next(Row row) throws IOException {
    if (!scanner.next(row)) {
      return false;
    }
    if (row.size() != names.size()) {
      throw new InputException(
          "this row has " + row.size() + " values, but the header has " + names.size());
    }
    row.setNames(names);
    return true;
  }
}
