"""Things that users name: built in, offered by an entry point, or given as `module:object`."""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Any

from .errors import InputError, suggestion


@dataclass(frozen=True)
class Plugins:
    """`group` names the entry points. A built-in is an object, or its `module:object` if importing it can wait."""

    noun: str
    group: str
    built_in: Mapping[str, Any]

    def names(self) -> list[str]:
        """The built-in ones, then those that installed packages offer."""
        return list(dict.fromkeys([*self.built_in, *sorted(entry_points(group=self.group).names)]))

    def outside_module(self, name: str) -> str:
        """The module of a user's own; "" for a built-in or unknown one."""
        return "" if name in self.built_in else self._target(name).rpartition(":")[0]

    def load(self, name: str) -> Any:
        if not isinstance(name, str):
            raise InputError(f"a {self.noun} is given by its name or as 'module:object', not as {name!r}")
        target = self.built_in.get(name) or self._target(name)
        if target == name and ":" not in name:
            raise InputError(f"unknown {self.noun} {name!r}; {suggestion(name, self.names())}")
        try:
            return pkgutil.resolve_name(target) if isinstance(target, str) else target
        except Exception as error:  # A user's module may raise anything.
            raise InputError(f"{self.noun} {name!r} cannot be loaded: {type(error).__name__}: {error}") from error

    def _target(self, name: str) -> str:
        offered = entry_points(group=self.group, name=name)
        return f"{offered[name].module}:{offered[name].attr or ''}" if offered else name
