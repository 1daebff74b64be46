"""Who transmits to whom: scenarios, their calibration to ⟨T⟩, and interventions."""
