"""The one exception that means "the user's input is at fault", and help with its messages."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message is one line that names the place and the cause."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """What to tell someone who wrote `word` for one of `choices`."""
    known = list(choices)
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known) or '(there are none)'}"
