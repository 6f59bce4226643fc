"""Other methods to time flightrec against. They share no code with its solver."""
