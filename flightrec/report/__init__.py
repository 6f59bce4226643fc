"""Private: the HTML page, plots, and the account of a reading."""
