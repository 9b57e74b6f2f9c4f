"""The compiled inner loops of the variants and applications, written with `kc.kit`."""
