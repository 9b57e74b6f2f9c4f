"""What kernels are built from: arrays, bitsets, random numbers, the ledger and tables."""
