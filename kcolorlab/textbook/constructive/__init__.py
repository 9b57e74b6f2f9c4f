"""Algorithms that build a coloring."""
