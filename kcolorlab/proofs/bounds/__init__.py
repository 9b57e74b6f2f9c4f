"""Lower bounds and reductions. Private: results carry their findings as `Result.evidence`."""
