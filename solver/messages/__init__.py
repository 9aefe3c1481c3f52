"""What a user is told: refusals, warnings, and why a run stopped."""
