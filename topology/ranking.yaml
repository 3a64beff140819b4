# For a review queue, where the order of the events matters and not their labels.
# Fields that hold other models' scores make exactboost a stacker; `start: FIELD` begins from one.
name: ranking
learners:
  - exactboost: {measure: auc}   # or ks, precision-at-k
  - ruleboost
promotion: {measure: auc}
decision: {positive: fraud}
