"""What can be calculated without simulation."""
