"""Names and labels in .nfg files. Gambit takes fewer than we do, so the file's comment keeps those that change."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from urllib.parse import quote, unquote

# The title, the players' names, and then each player's labels if the file has any.
Wording = list[list[str]]

_MARK = "Original labels, for pnebench: "
# A backslash escapes a quote after it, and Gambit misreads two in a row.
_BACKSLASH = re.compile(r'\\(?=["\\]|\Z)')
_NOT_PRINTABLE = re.compile("[^ -~]")


def distinct(words: Sequence[str]) -> list[str]:
    """An empty word becomes its index, and a second `a` becomes `a (2)`."""
    given, copies = set(words), Counter[str]()
    names: dict[str, None] = {}
    for index, word in enumerate(words):
        stem = name = word or str(index)
        while name in names or (name != word and name in given):
            copies[stem] += 1
            name = f"{stem} ({copies[stem] + 1})"
        names[name] = None
    return list(names)


def for_gambit(wording: Wording) -> Wording:
    """The nearest wording that Gambit 16.7 and 17 both load. They take any title that they can find the end of."""
    (title,), *lists = wording
    return [[_BACKSLASH.sub("/", re.sub("[\x00-\x08\x0b-\x1f]", " ", title))], *map(_labels, lists)]


def _labels(words: list[str]) -> list[str]:
    labels = distinct([_plain(word) for word in words])
    # Gambit 16.7 numbers a list from 1 and then renames it in order, so it refuses a number that is still in use.
    numbers = {str(place + 1): place for place in range(len(labels))}
    if any(numbers.get(label, 0) > place for place, label in enumerate(labels)):
        return distinct([f"#{label}" if label.isdigit() else label for label in labels])
    return labels


def _plain(word: str) -> str:
    """Printable ASCII with single spaces inside. Accents go, and any other character is given by its code."""
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", word) if not unicodedata.combining(letter))
    return _BACKSLASH.sub("/", _NOT_PRINTABLE.sub(lambda found: f"<U{ord(found[0]):04X}>", " ".join(bare.split())))


def comment_for(wording: Wording) -> str:
    return _MARK + quote(json.dumps(wording, ensure_ascii=False, separators=(",", ":")), safe=" [],")


def restored(wording: Wording, comment: str) -> Wording:
    """The wording that the comment keeps, unless the file's own has been edited since."""
    if not comment.startswith(_MARK):
        return wording
    try:
        original = json.loads(unquote(comment.removeprefix(_MARK)))
        return [list(words) for words in original] if for_gambit(original) == wording else wording
    except (ValueError, TypeError, RecursionError):
        return wording
