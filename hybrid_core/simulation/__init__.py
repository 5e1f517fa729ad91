"""What the engines share: the plant, batches of designs, and the parts of compiled kernels."""
