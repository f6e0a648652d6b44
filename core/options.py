"""Lists of options, as in `degree=3,density=0.4`."""

import re

# A comma ends a value only before another `option=`, so that a command line may hold commas.
_NEXT_OPTION = re.compile(r",(?=\s*[A-Za-z_][\w-]*\s*=)")


def option_items(text: str) -> list[str]:
    return _NEXT_OPTION.split(text) if text else []
