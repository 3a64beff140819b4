# Three learners compete, and missing a fraud costs twenty times a false alarm.
name: challengers
learners:
  - ruleboost
  - sbrl: {iterations: 5000}
  - mlrules
promotion:
  measure: cost
  costs: [fraud as ok = 20]
decision: {positive: fraud, threshold: 0.2}
delivery: exactly-once
