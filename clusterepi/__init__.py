"""How likely, how large and how fast an SIR epidemic is on a contact network."""
