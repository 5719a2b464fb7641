"""What all the geometry stands on: arrays, vectors, kernels, progress."""
