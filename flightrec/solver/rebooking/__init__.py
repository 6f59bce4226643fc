"""The cheapest rebooking for flights that are decided: a linear program over trips, and whole passengers from it."""
