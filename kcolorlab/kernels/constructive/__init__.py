"""Kernels that build a proper coloring, vertex by vertex or class by class."""
