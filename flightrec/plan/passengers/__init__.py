"""The checker's side of the passenger rules, and what a reader is told of a passenger plan."""
