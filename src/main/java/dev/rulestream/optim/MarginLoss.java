package dev.rulestream.optim;

/** Smooth convex losses of a margin m = y·f(x). All stay finite however wrong the margin is. */
public enum MarginLoss {
  /** e^−m, continued along its tangent below m = −200 so that sums and squares cannot overflow. */
  EXPONENTIAL {
    @Override
    public double value(double margin) {
      return exponentialAbove(OVERFLOW_MARGIN, margin);
    }

    @Override
    public double derivative(double margin) {
      return -Math.exp(-Math.max(margin, OVERFLOW_MARGIN));
    }

    @Override
    public double secondDerivative(double margin) {
      return margin < OVERFLOW_MARGIN ? 0 : Math.exp(-margin);
    }
  },

  /** ln(1 + e^−m). */
  LOGISTIC {
    @Override
    public double value(double margin) {
      return Math.max(-margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)));
    }

    @Override
    public double derivative(double margin) {
      return -LogSpace.sigmoid(-margin);
    }

    @Override
    public double secondDerivative(double margin) {
      double tail = LogSpace.sigmoid(-Math.abs(margin));
      return tail * (1 - tail);
    }
  },

  /** e^−m for m ≥ 0, else 1 − m: MadaBoost's loss, under which no row weighs more than 1. */
  MADABOOST {
    @Override
    public double value(double margin) {
      return exponentialAbove(0, margin);
    }

    @Override
    public double derivative(double margin) {
      return -Math.exp(-Math.max(margin, 0));
    }

    @Override
    public double secondDerivative(double margin) {
      return margin < 0 ? 0 : Math.exp(-margin);
    }
  },

  /** max(0, 1 − m)². */
  SQUARED_HINGE {
    @Override
    public double value(double margin) {
      return SQUARED.value(Math.min(margin, 1));
    }

    @Override
    public double derivative(double margin) {
      return SQUARED.derivative(Math.min(margin, 1));
    }

    @Override
    public double secondDerivative(double margin) {
      return margin < 1 ? 2 : 0;
    }
  },

  /** (1 − m)², which is (y − f)² for y = ±1. */
  SQUARED {
    @Override
    public double value(double margin) {
      return (1 - margin) * (1 - margin);
    }

    @Override
    public double derivative(double margin) {
      return 2 * (margin - 1);
    }

    @Override
    public double secondDerivative(double margin) {
      return 2;
    }
  };

  private static final double OVERFLOW_MARGIN = -200;

  public abstract double value(double margin);

  /** Its negative is the weight that boosting gives the row. */
  public abstract double derivative(double margin);

  public abstract double secondDerivative(double margin);

  private static double exponentialAbove(double knee, double margin) {
    return margin < knee ? Math.exp(-knee) * (1 + knee - margin) : Math.exp(-margin);
  }
}
