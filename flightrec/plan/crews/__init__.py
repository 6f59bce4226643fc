"""The checker's side of the crew rules, and what a reader is told of a crew plan."""
