"""Private: from a scenario's day to arrays, routes and a proven plan."""
