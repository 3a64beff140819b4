package dev.rulestream.learn.corrective.voters;

import dev.rulestream.learn.ColumnGeneration;
import dev.rulestream.learn.Fit;
import dev.rulestream.model.Link;
import dev.rulestream.optim.Budget;
import java.util.List;

/**
 * A master problem over a {@link VoterPool}, whose dual puts one bar on the edge of every voter.
 */
public interface VoterMaster extends ColumnGeneration.Master<Voter, double[][]> {
  VoterPool pool();

  /** The edge that a voter must pass to be of use. */
  double bar();

  /** How far the last solve fell short of the optimum over the voters held, in units of edge. */
  double residual();

  /** The duality gap, given the highest edge outside the pool; NaN if there is none to give. */
  double gap(double bestEdge);

  @Override
  default void add(List<Voter> voters) {
    voters.forEach(pool()::add);
  }

  @Override
  default int columnCount() {
    return pool().size();
  }

  /** Runs column generation, and returns the weighted sum of the voters with its diagnostics. */
  default Fit generate(
      VoterSearch search, List<Voter> start, ColumnGeneration.StopRule stop, Budget budget) {
    ColumnGeneration.Outcome outcome =
        ColumnGeneration.run(
            this,
            (pull, left) -> priced(search.search(pull, bar() + stop.tolerance(), left)),
            start,
            stop,
            budget);
    return outcome.describe(Fit.of(pool().toSum(), Link.SOFTMAX));
  }

  private ColumnGeneration.Priced<Voter> priced(VoterSearch.Result result) {
    double edge = result.bestEdge();
    return new ColumnGeneration.Priced<>(
        result.above(bar()), Math.max(edge - bar(), residual()), result.exact(), gap(edge));
  }
}
