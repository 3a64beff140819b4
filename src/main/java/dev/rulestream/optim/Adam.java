package dev.rulestream.optim;

/** Adam (Kingma and Ba, 2015) with the usual decay rates. The caller owns batches and stopping. */
public final class Adam {
  private static final double MEAN_DECAY = 0.9;
  private static final double SQUARE_DECAY = 0.999;
  private static final double EPSILON = 1e-8;

  private final double learningRate;
  private final double[] means;
  private final double[] squares;
  private long steps;

  public Adam(int size, double learningRate) {
    if (!(learningRate > 0)) {
      throw new IllegalArgumentException("the learning rate must be positive: " + learningRate);
    }
    this.learningRate = learningRate;
    means = new double[size];
    squares = new double[size];
  }

  /** Moves the parameters one step downhill, in place. */
  public void step(double[] parameters, double[] gradient) {
    if (parameters.length != means.length || gradient.length != means.length) {
      throw new IllegalArgumentException("expected " + means.length + " parameters and slopes");
    }
    steps++;
    double meanBias = 1 - Math.pow(MEAN_DECAY, (double) steps);
    double squareBias = 1 - Math.pow(SQUARE_DECAY, (double) steps);
    for (int i = 0; i < means.length; i++) {
      means[i] += (1 - MEAN_DECAY) * (gradient[i] - means[i]);
      squares[i] += (1 - SQUARE_DECAY) * (gradient[i] * gradient[i] - squares[i]);
      parameters[i] -=
          learningRate * (means[i] / meanBias) / (Math.sqrt(squares[i] / squareBias) + EPSILON);
    }
  }
}
