"""Private: which header holds which of our columns, and what to say of the others."""
