"""A lower bound on flights and passengers together. docs/formulation.md has its linear program."""
