"""What all methods share: declaring inputs, the links between analyses, sweeps and comparisons."""
