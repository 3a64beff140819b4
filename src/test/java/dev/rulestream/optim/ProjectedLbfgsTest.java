package dev.rulestream.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class ProjectedLbfgsTest {
  private static final Stopping TIGHT = new Stopping(1e-9, 500, Budget.unlimited());

  private static double rosenbrock(double[] x, double[] gradient) {
    double valley = x[1] - x[0] * x[0];
    gradient[0] += -400 * x[0] * valley - 2 * (1 - x[0]);
    gradient[1] += 200 * valley;
    return 100 * valley * valley + (1 - x[0]) * (1 - x[0]);
  }

  @Test
  void followsACurvedValleyAtQuasiNewtonSpeed() {
    Minimum found =
        ProjectedLbfgs.minimise(ProjectedLbfgsTest::rosenbrock, new double[] {-1.2, 1}, TIGHT);
    assertThat(found.point()).containsExactly(new double[] {1, 1}, within(1e-7));
    assertThat(found.iterations()).isLessThan(70);
  }

  @Test
  void stopsOnABoundFromAStartOutsideTheBox() {
    double[] start = {-7, 3};
    Minimum found =
        ProjectedLbfgs.minimise(
            ProjectedLbfgsTest::rosenbrock, start, Box.uniform(2, -2, 0.5), TIGHT);
    assertThat(found.point()).containsExactly(new double[] {0.5, 0.25}, within(1e-9));
    assertThat(start).containsExactly(-7, 3);
  }

  @Test
  void meetsTheKktConditionsAndRestartsWarm() {
    for (int seed = 0; seed < 20; seed++) {
      LogisticProblem problem = new LogisticProblem(100, 30, seed);
      Box box = Box.uniform(30, 0, 0.3);
      Minimum found = ProjectedLbfgs.minimise(problem, new double[30], box, TIGHT);
      double[] gradient = new double[30];
      assertThat(problem.evaluate(found.point(), gradient)).isEqualTo(found.value());
      for (int j = 0; j < 30; j++) {
        double weight = found.point()[j];
        assertThat(weight).isBetween(0.0, 0.3);
        assertThat(gradient[j]).isBetween(weight < 0.3 ? -1e-9 : -1, weight > 0 ? 1e-9 : 1);
      }
      assertThat(ProjectedLbfgs.minimise(problem, found.point(), box, TIGHT).iterations()).isZero();
    }
  }

  @Test
  void backsAwayFromWhereTheFunctionIsUndefined() {
    SmoothFunction barrier =
        (x, gradient) -> {
          gradient[0] = 100 - 1 / x[0];
          return 100 * x[0] - Math.log(x[0]);
        };
    assertThat(ProjectedLbfgs.minimise(barrier, new double[] {0.5}, TIGHT).point()[0])
        .isCloseTo(0.01, within(1e-10));
    assertThatThrownBy(() -> ProjectedLbfgs.minimise(barrier, new double[] {-1}, TIGHT))
        .hasMessageContaining("not finite");
  }

  @Test
  void aLimitEndsTheSearchUnconverged() {
    LogisticProblem problem = new LogisticProblem(50, 10, 1);
    Minimum capped =
        ProjectedLbfgs.minimise(problem, new double[10], new Stopping(0, 2, Budget.unlimited()));
    Minimum late =
        ProjectedLbfgs.minimise(
            problem, new double[10], new Stopping(0, 9, Budget.of(Duration.ZERO)));
    assertThat(capped.iterations()).isEqualTo(2);
    assertThat(capped.converged()).isFalse();
    assertThat(late.iterations()).isZero();
    assertThat(capped.value()).isLessThan(late.value());
  }
}
