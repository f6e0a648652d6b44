"""What the store holds. These fields are its format: add one only with a default, and rename none."""

from functools import cache
from typing import Any

from msgspec import Struct, field

from ...solvers.clock import Statistic
from ...solvers.registry import split_spec
from ...solvers.tasks.record import Stored

SKIPPED = "skipped"
_OWN_FIELDS = ("count", "marginals", "unsatisfied")

RunKey = tuple[str, int, str, str, int, int]


class Run(Struct, frozen=True, kw_only=True):
    """One solver on one instance, once. `source` is a digest of the user's files that the instance comes from."""

    instance: str
    seed: int
    solver: str
    task: str
    limit: int | None = None
    repetition: int = 0
    time_limit: float
    memory_limit: int
    certify: bool = False
    source: str = ""

    @property
    def key(self) -> RunKey:
        """What makes two runs the same run. The rest are its conditions."""
        return self.instance, self.seed, _normal_spec(self.solver), self.task, self.limit or 0, self.repetition


class Conditions(Struct, frozen=True):
    """Where a run was made, and with which version of each thing that its solver depends on."""

    machine: dict[str, str | int]
    versions: dict[str, str]


class Result(Struct, frozen=True, omit_defaults=True):
    """An answer, reduced to what is reported or cross-checked. Its profiles have been through the verifier.

    `count` is decimal text, `marginals` a digest, and `others` holds a task's other quantities. `verified` is the
    number of distinct equilibria that the verifier saw. `certified` says that a proof of "none" was checked.
    """

    status: str
    seconds: dict[str, float] = field(default_factory=dict)
    cpu_seconds: dict[str, float] = field(default_factory=dict)
    peak_memory: int | None = None
    statistics: dict[str, Statistic] = field(default_factory=dict)
    count: str | None = None
    marginals: str | None = None
    unsatisfied: int | None = None
    verified: int = 0
    certified: bool = False
    message: str = ""
    output: str = ""
    others: dict[str, str | int] = field(default_factory=dict)

    @classmethod
    def holding(cls, quantities: dict[str, Any], **rest: Any) -> "Result":
        given = {name: value for name, value in quantities.items() if value is not None}
        own = {name: given.pop(name) for name in _OWN_FIELDS if name in given}
        return cls(**own, others=given, **rest)


class Row(Struct, frozen=True):
    run: Run
    conditions: Conditions
    result: Result

    @property
    def stored(self) -> Stored:
        own = {name: getattr(self.result, name) for name in ("status", "verified", *_OWN_FIELDS)}
        return (
            {name: value for name, value in own.items() if value is not None}
            | self.result.others
            | {"task": self.run.task}
        )


class Facts(Struct, frozen=True, kw_only=True):
    """What is known of an instance without a solver. `widths` has keys such as `treewidth_upper`."""

    family: str
    payoffs: str
    parameters: str = ""
    players: int | None = None
    strategies: int | None = None
    width: int | None = None
    instance_hash: str | None = None
    widths: dict[str, int] = field(default_factory=dict)
    known_exists: bool | None = None
    known_count: str | None = None


class Invocation(Struct, frozen=True, kw_only=True):
    """One `pnebench run` that had something to do."""

    started: str
    suite: str
    suite_text: str
    command: str
    machine: dict[str, str | int]
    versions: dict[str, str]
    jobs: int


@cache
def _normal_spec(spec: str) -> str:
    name, options = split_spec(spec)
    return ":".join(filter(None, [name, ",".join(f"{key}={value}" for key, value in sorted(options.items()))]))
