"""A Machine as one frame of beams: its stresses, its buckling, and how far its parts can move."""
