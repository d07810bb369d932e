"""`python -m florigen` is `florigen-blender`."""

from .cli import main

main()
