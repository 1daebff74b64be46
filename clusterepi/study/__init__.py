"""Studies: one description is the link, the cache key, the saved file and the command line's input."""
