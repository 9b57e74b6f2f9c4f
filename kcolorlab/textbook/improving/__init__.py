"""Algorithms that improve a coloring."""
