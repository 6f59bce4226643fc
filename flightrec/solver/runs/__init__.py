"""The ways in which a day is run: once, under several caps, to find a conflict, or for another master."""
