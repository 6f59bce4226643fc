"""Private: what it takes to read a flights table as airlines, tracking apps and timetables write it."""
