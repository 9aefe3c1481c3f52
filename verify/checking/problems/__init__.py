"""The problems that a checked solver is tried on, with their exact solutions."""
