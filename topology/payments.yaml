# Card payments, labelled as fraud or ok some time later. Only the name is required.
name: payments
fields: {ignore: [card], categorical: [zip]}
window: {size: 10000, max-age: 7d}
refresh: {every: 500, max-wait: 1m}
labels: {wait: 1h}
