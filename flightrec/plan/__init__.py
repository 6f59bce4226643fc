"""Private: checking, costing and explaining any plan, with no solver code."""
