"""Axes that several pages draw alike."""

WHOLE_NUMBERS = {"exponentformat": "none", "separatethousands": True}  # 2,000 rather than 0.2×10⁴.
