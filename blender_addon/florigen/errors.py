"""The add-on's exceptions. Their messages are for the user."""


class FlorigenError(Exception):
    """The work could not be done."""


class InputError(FlorigenError, ValueError):
    """The cause lies in what the user gave: a file, a name or a value."""
