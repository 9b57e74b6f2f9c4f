"""The algorithms inside proofs."""
