"""Learning the transmissibility from an observed outbreak: from its final size, or from dates of onset."""
