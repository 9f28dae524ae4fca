"""The machine in three dimensions: STEP files for CAD, and a GLB for viewers."""
