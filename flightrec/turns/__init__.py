"""Private: from flight history to a turn model, and from that to a lookup table."""
