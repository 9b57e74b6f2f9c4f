"""Kernels of local searches, for colorings, cliques and independent sets."""
