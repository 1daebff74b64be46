"""Epidemic percolation networks (EPNs) and the estimators built on them."""
