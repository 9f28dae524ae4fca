"""Drawings as plain geometry on paper, from which the DXF and the PDF are both written."""
