"""Kernels of exhaustive searches, whose failure is a proof."""
