"""Private: the HTML page and plots."""
