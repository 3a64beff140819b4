package dev.rulestream.io;

import dev.rulestream.data.Event;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the time of an event. */
final class Times {
  private static final Pattern YEAR_FIRST =
      Pattern.compile(
          "(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)"
              + "(?:[Tt ](\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?"
              + " ?(?:[Zz]|UTC|GMT|([-+]\\d\\d(?::?\\d\\d)?))?(?:\\[[^\\]]+\\])?)?");

  /** As seconds this is the year 5138 and as milliseconds 1973, so size tells the unit. */
  private static final double SECONDS_END = 1e11;

  private Times() {}

  /** Epoch milliseconds from epoch seconds, milliseconds, microseconds or nanoseconds. */
  static long fromNumber(double epoch) {
    double size = Math.abs(epoch);
    if (size < SECONDS_END) {
      return Math.round(epoch * 1e3);
    }
    if (size < SECONDS_END * 1e3) {
      return Math.round(epoch);
    }
    return Math.round(epoch / (size < SECONDS_END * 1e6 ? 1e3 : 1e6));
  }

  /** Epoch milliseconds of a date that starts with its year, or {@link Event#NO_TIME}. */
  static long fromText(String text) {
    Matcher date = YEAR_FIRST.matcher(text);
    if (!date.matches()) {
      return Event.NO_TIME;
    }
    try {
      int nanos =
          date.group(7) == null
              ? 0
              : Integer.parseInt((date.group(7) + "00000000").substring(0, 9));
      return OffsetDateTime.of(
              LocalDate.of(part(date, 1), part(date, 2), part(date, 3)),
              LocalTime.of(part(date, 4), part(date, 5), part(date, 6), nanos),
              date.group(8) == null ? ZoneOffset.UTC : ZoneOffset.of(date.group(8)))
          .toInstant()
          .toEpochMilli();
    } catch (DateTimeException noSuchDay) {
      return Event.NO_TIME;
    }
  }

  private static int part(Matcher date, int group) {
    return date.group(group) == null ? 0 : Integer.parseInt(date.group(group));
  }
}
