# A model for each merchant that has enough labels, and a shared one for the others.
name: per-merchant
fields: {key: merchant}
keys: {min-labels: 50, window: 1000, idle: 7d}
