"""Drives every parameter of `florigen schema` to its ends, and judges what comes of it."""
