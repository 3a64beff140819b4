# Tempered boosting with a clipped sum, for labels that are often wrong.
name: noisy-labels
learners: [t-adaboost]
