"""Private: the calls that `flightrec` exports; each only wires lower parts together."""
