# The label is a number, and predictions carry "value".
name: regression
task: regression
learners: [sirus, cgboost]
