"""What a checked solver is given, and how it is called."""
