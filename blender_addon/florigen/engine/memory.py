"""Gives the arrays of files that were read back to the system."""

import ctypes
import gc
import sys


def release_memory() -> None:
    gc.collect()
    # The GNU C library keeps what NumPy has freed, which for a forest is 900 MB.
    if sys.platform == "linux":
        ctypes.CDLL(None).malloc_trim(0)
