"""Private: single cells, and the sheets that hold them."""
