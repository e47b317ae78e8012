"""A proof for VeriPB: the formula as that reads it from a file, and the two ends of the proof."""
