"""Outbreaks simulated case by case. Nothing here uses the percolation code, so each checks the other."""
