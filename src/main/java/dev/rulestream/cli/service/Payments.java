package dev.rulestream.cli.service;

import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * An endless made-up stream of card payments, in which the fraudsters keep changing their scheme.
 */
final class Payments implements Supplier<Event> {
  private record Payment(
      double amount,
      String country,
      String merchant,
      String channel,
      int hour,
      int cardAgeDays,
      int attempts) {
    Features features() {
      Map<String, Object> fields = new LinkedHashMap<>();
      fields.put("amount", amount);
      fields.put("hour", hour);
      fields.put("card_age_days", cardAgeDays);
      fields.put("attempts", attempts);
      fields.put("country", country);
      fields.put("merchant", merchant);
      fields.put("channel", channel);
      return Features.of(fields);
    }
  }

  private record Scheme(String story, Predicate<Payment> matches) {}

  private static final List<Scheme> SCHEMES =
      List.of(
          new Scheme(
              "large payments from abroad",
              payment -> payment.amount() > 150 && !payment.country().equals("DE")),
          new Scheme(
              "gift cards and games bought at night",
              payment ->
                  payment.hour() < 8 && Set.of("gift-cards", "games").contains(payment.merchant())),
          new Scheme(
              "new cards tried again and again online",
              payment ->
                  payment.cardAgeDays() < 300
                      && payment.attempts() > 1
                      && !payment.channel().equals("shop")));

  private static final double FRAUD_IN_SCHEME = 0.96;
  private static final double FRAUD_OTHERWISE = 0.005;
  private static final List<String> COUNTRIES = List.of("DE", "DE", "DE", "FR", "NL", "PL", "US");
  private static final List<String> MERCHANTS =
      List.of("groceries", "fuel", "travel", "gift-cards", "games");
  private static final List<String> CHANNELS = List.of("shop", "web", "app");

  private final SplittableRandom random = new SplittableRandom(1);
  private final long eventsInScheme;
  private final AtomicLong count = new AtomicLong();

  Payments(long eventsInScheme) {
    this.eventsInScheme = eventsInScheme;
  }

  /** What the fraudsters are doing now, which the learner is not told. */
  String story() {
    return scheme().story();
  }

  @Override
  public Event get() {
    Payment payment =
        new Payment(
            Math.round(100 * Math.exp(4.4 + random.nextGaussian())) / 100.0,
            pick(COUNTRIES),
            pick(MERCHANTS),
            pick(CHANNELS),
            random.nextInt(24),
            (int) (500 * random.nextExponential()),
            1 + (int) (1.3 * random.nextExponential()));
    double chanceOfFraud = scheme().matches().test(payment) ? FRAUD_IN_SCHEME : FRAUD_OTHERWISE;
    boolean fraud = random.nextDouble() < chanceOfFraud;
    return new Event(
        "p" + count.incrementAndGet(),
        payment.features(),
        fraud ? "fraud" : "ok",
        1,
        Event.NO_TIME,
        null);
  }

  private Scheme scheme() {
    return SCHEMES.get((int) (count.get() / eventsInScheme % SCHEMES.size()));
  }

  private String pick(List<String> values) {
    return values.get(random.nextInt(values.size()));
  }
}
