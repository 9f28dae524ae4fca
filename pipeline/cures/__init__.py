"""Builds a candidate, and cures what the checks find before it is rejected.

`sizing` chooses the pins and plates that the spec leaves free. For each choice, `stiffening` finds
the frame, the bearings and the gaps, starting afresh, so that stating those sizes gives the same
machine again.
"""

from pipeline.cures.sizing import best_machine

__all__ = ["best_machine"]
