"""Contact networks: their arrays, generators, structure and rewiring."""
