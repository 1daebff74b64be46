"""Analyses that combine the engine's parts to answer one question about a network."""
