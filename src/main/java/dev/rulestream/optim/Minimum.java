package dev.rulestream.optim;

/**
 * Where a minimiser stopped. The point is feasible even when it has not converged.
 *
 * @param point owned by the caller
 * @param residual what the tolerance was compared with: the largest entry of the projected
 *     gradient, or the Frank-Wolfe gap on a simplex
 */
@SuppressWarnings("ArrayRecordComponent") // Handed over, never shared or compared.
public record Minimum(
    double[] point, double value, double residual, int iterations, boolean converged) {}
