"""The add-on's exceptions. Their messages are for the user."""

# Starts each of them on the command line.
SPEAKER = "florigen-blender: "


class FlorigenError(Exception):
    """The work could not be done."""


class InputError(FlorigenError, ValueError):
    """The cause lies in what the user gave: a file, a name or a value."""


def one_line(message: object) -> str:
    """With no orders to a terminal, whatever a file held."""
    return "".join(each if each.isprintable() else " " for each in str(message)).strip()


def reason_of(error: Exception) -> str:
    """The system's or Blender's words, without its number or its prefix."""
    words = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
    return " ".join(words.split()).removeprefix("Error: ")
