"""Proofs that others can check: certificates, their checker, and models for other solvers."""
