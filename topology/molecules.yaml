# Events such as {"graph": {"nodes": ["N", "O"], "edges": [[0, 1, "double"]]}}; rules test subgraphs.
name: molecules
window: {size: 2000}
learners: [gboost]
