"""From a day to master problems, and from their solutions to a plan."""
