# Doubtful events get the status "abstained", for a person to review.
name: abstention
learners:
  - abstention: {cost: 0.2}   # of one review, where a wrong label costs 1
