"""The Outbreaks page."""
