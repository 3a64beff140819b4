# Learns what is usual from events without labels, and predicts "normal" or "novel".
name: novelty
task: one-class
window: {size: 2000}
learners: [belf-ocsvm]
