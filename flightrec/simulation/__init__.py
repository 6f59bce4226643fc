"""Private: a plan flown many times, with turns that vary. docs/robust.md states the rules."""
