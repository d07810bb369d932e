"""An extension has no package metadata to read this from."""

__version__ = "0.1.0"
