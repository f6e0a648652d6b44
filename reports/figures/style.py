"""One colour and one marker for each solver, and the look that all figures share."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any

import altair as alt

from ..statistics.runs import solver_name
from ..statistics.study import Study
from ..wording import shortened

INK, MUTED, FAINT = "#1f2328", "#59636e", "#e7eaee"

_X = "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z"
_STAR = "M0,-1.3L.35,-.48L1.24,-.4L.57,.19L.76,1.05L0,.6L-.76,1.05L-.57,.19L-1.24,-.4L-.35,-.48Z"
_HOURGLASS = "M-.9,-1L.9,-1L.2,0L.9,1L-.9,1L-.2,0Z"
_BOW_TIE = "M-1,-.9L0,-.2L1,-.9L1,.9L0,.2L-1,.9Z"
# The colours are from the colour-blind-safe palettes of Okabe and Ito and of Paul Tol.
_BUILT_IN = {
    "jt": ("#0072B2", "circle"),
    "sat": ("#D55E00", "square"),
    "cpsat": ("#009E73", "triangle-up"),
    "ganak": ("#CC79A7", "diamond"),
    "toulbar2": ("#E69F00", "triangle-down"),
    "anneal": ("#882255", "cross"),
    "mcmc": ("#56B4E9", _X),
    "sp": ("#332288", "triangle-left"),
    "bp": ("#999933", "triangle-right"),
    "brute": ("#777777", _STAR),
}
_SETTINGS = {
    "sat:search=static": ("#7A2E00", _HOURGLASS),
    "cpsat:search=static": ("#0B5D3B", _BOW_TIE),
    "toulbar2:search=static": ("#997700", "triangle-down"),
    "auto": ("#9AA4AE", _STAR),
}
_COLOURS = [colour for colour, _ in _BUILT_IN.values()]
_MARKERS = [_HOURGLASS, _BOW_TIE, *(marker for _, marker in _BUILT_IN.values())]

CONFIG = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "background": "white",
    "padding": 12,
    "view": {"stroke": None},
    "axis": {
        "gridColor": FAINT,
        "domainColor": "#afb8c1",
        "tickColor": "#afb8c1",
        "labelColor": MUTED,
        "labelFontSize": 11,
        "labelLimit": 220,
        "titleColor": MUTED,
        "titleFontSize": 11,
        "titleFontWeight": "normal",
    },
    "legend": {"orient": "top", "labelFontSize": 12, "labelLimit": 300, "columnPadding": 16, "symbolOpacity": 1},
    "text": {"color": INK, "fontSize": 11},
    # Screen readers get the captions and tables; a label on every mark would only treble the files.
    "mark": {"aria": False},
}


@dataclass(frozen=True)
class Palette:
    """A colour and a marker for each name, in the order of the legend."""

    looks: dict[str, tuple[str, str]]

    def channels(self, names: Iterable[str], width: int = 800, field: str = "solver") -> dict[str, Any]:
        """Colour and shape for `field`, with one legend of the `names` that fits in `width` pixels (none for 0)."""
        present = set(names)
        domain = [name for name in self.looks if name in present]
        legend = alt.Legend(title=None, columns=_legend_columns(domain, width)) if width and domain else None
        colours, markers = ([self.looks[name][part] for name in domain] for part in (0, 1))
        return {
            "color": alt.Color(f"{field}:N", scale=alt.Scale(domain=domain, range=colours), legend=legend),
            "shape": alt.Shape(f"{field}:N", scale=alt.Scale(domain=domain, range=markers), legend=legend),
        }


def _legend_columns(names: list[str], width: int) -> int:
    """The most columns that fit in `width` pixels, each as wide as its longest name."""
    entries = [min(300, 7 * len(name)) + 36 for name in names]
    counts = range(1, len(names) + 1)
    return max((n for n in counts if sum(max(entries[column::n]) for column in range(n)) <= width), default=1)


def brief(spec: str, length: int) -> str:
    """A spec in at most `length` characters. The names of its options are the first to go."""
    return shortened(spec if len(spec) <= length else re.sub(r"(?<=[:,])[\w-]+=", "", spec), length)


def palette_of(study: Study) -> Palette:
    """Built-in solvers look the same in every report. Others take what their own rivals use least."""
    looks = {spec: look for spec, look in (_BUILT_IN | _SETTINGS).items() if spec in study.solvers}
    lineups = [set(specs) for specs in study.runs.groupby("group")["solver"].unique()]
    for spec in sorted(set(study.solvers) - set(looks)):
        looks[spec] = _free_look(spec, set().union(*(lineup for lineup in lineups if spec in lineup)), looks)
    return Palette({spec: looks[spec] for spec in study.solvers})


def _free_look(spec: str, rivals: set[str], looks: dict[str, tuple[str, str]]) -> tuple[str, str]:
    near = Counter(part for rival in rivals & set(looks) for part in looks[rival])
    anywhere = Counter(part for look in looks.values() for part in look)
    # Where a colour must be shared, a variant shares that of its own solver. No rival takes the reference's.
    own = _BUILT_IN.get(solver_name(spec), ("", ""))[0]
    offered = _COLOURS if solver_name(spec) == "jt" else _COLOURS[1:]
    colours = sorted(offered, key=lambda colour: (near[colour], anywhere[colour], colour != own))
    markers = sorted(_MARKERS, key=lambda marker: (near[marker], anywhere[marker]))
    candidates = list(product(colours, markers))
    return next((look for look in candidates if look not in looks.values()), candidates[0])
