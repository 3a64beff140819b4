# For a review queue, where the order of the events matters and not their labels.
name: ranking
learners: [exactboost, ruleboost]
promotion: {measure: auc}
decision: {positive: fraud}
