"""A module for each page: its own fields, its typed result, and the function from a study to that result."""
