"""One module for each kind of measurement. A part takes the options and yields records."""
