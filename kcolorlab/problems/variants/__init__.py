"""Variants of coloring. Each is a `Problem`."""
