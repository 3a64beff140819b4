# Tempered boosting with a clipped sum, for labels that are often wrong.
# The more of them are wrong, the lower t should be; 1 is AdaBoost.
name: noisy-labels
learners:
  - t-adaboost: {t: 0.6}
