"""A Mechanism to Parts: outlines, layers, pins and hardware."""
