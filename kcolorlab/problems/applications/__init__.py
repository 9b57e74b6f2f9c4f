"""Applications. Each builds a graph or a problem, and reads its answer."""
