"""Files to a validated Spec, in mm and radians."""
