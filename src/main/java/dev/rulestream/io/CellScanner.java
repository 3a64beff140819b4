package dev.rulestream.io;

import dev.rulestream.settings.InputException;
import java.io.IOException;
import java.io.Reader;

/**
 * Splits text into rows of cells, for CSV and ARFF alike. Unlike a general CSV library it writes
 * straight into a {@link Row}, which allocates nothing and stops a runaway quote at the size limit.
 */
final class CellScanner {
  private static final int END = -1;

  private final Reader text;
  private final Dialect dialect;
  private final char[] buffer = new char[1 << 14];
  private int position;
  private int limit;
  private long line;

  CellScanner(Reader text, Dialect dialect, long firstLine) {
    this.text = text;
    this.dialect = dialect;
    this.line = firstLine;
  }

  /** Reads the next row that holds anything. */
  boolean next(Row row) throws IOException {
    do {
      row.clear();
      row.setLine(line);
      if (peek() == END) {
        return false;
      }
      int end;
      do {
        end = readCell(row);
        row.endCell();
      } while (end == dialect.delimiter());
      countLine(end);
    } while (row.isBlank());
    return true;
  }

  /** Returns the character that ended the cell. */
  private int readCell(Row row) throws IOException {
    int c = read();
    while (c == ' ') {
      c = read();
    }
    if (c == dialect.quote()) {
      return readQuoted(row);
    }
    while (!endsCell(c)) {
      row.append((char) c);
      c = read();
    }
    return c;
  }

  private int readQuoted(Row row) throws IOException {
    for (int c = read(); c != END; c = read()) {
      if (c == dialect.quote() && peek() != c) {
        return afterQuote();
      }
      if (c == '\r' || c == '\n') {
        countLine(c);
        row.append('\n');
      } else {
        row.append((char) (c == dialect.quote() ? read() : c));
      }
    }
    throw new InputException("a quote opens on this line and never closes");
  }

  private int afterQuote() throws IOException {
    int c = read();
    while (!endsCell(c)) {
      if (c != ' ' && c != '\t') {
        throw new InputException(
            "text follows a closing quote; a quote is unclosed, or one inside a value is not doubled");
      }
      c = read();
    }
    return c;
  }

  private boolean endsCell(int c) {
    return c == dialect.delimiter() || c == '\n' || c == '\r' || c == END;
  }

  private void countLine(int lineEnd) throws IOException {
    line++;
    if (lineEnd == '\r' && peek() == '\n') {
      position++;
    }
  }

  private int read() throws IOException {
    return position < limit || fill() ? buffer[position++] : END;
  }

  private int peek() throws IOException {
    return position < limit || fill() ? buffer[position] : END;
  }

  private boolean fill() throws IOException {
    position = 0;
    limit = text.read(buffer);
    return limit > 0;
  }
}
