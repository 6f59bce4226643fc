"""Private: the faults and oddities of tables that could be read."""
