"""What compiled kernels share: compiling, hashed randomness and the vector filter."""
