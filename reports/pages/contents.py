"""What the report says, in order. The HTML and the Markdown page both follow it."""

from collections.abc import Iterable
from dataclasses import dataclass

from altair.utils.schemapi import debug_mode

from ..figures import curves, dots, games, maps
from ..figures.panels import Figure
from ..figures.style import Palette, palette_of
from ..statistics.growth import growth_by_players, growth_by_width
from ..statistics.runs import WIDTH_MEASURES
from ..statistics.study import Study
from ..wording import counted
from . import tables
from .tables import Table

# Every name that a report may write, so that redrawing removes what no longer applies and nothing of the user's.
FIGURE_NAMES = [
    *[f"runtime-by-{axis}" for axis in ("width", "players", "parameter", "workload")],
    *[f"runtime-by-{measure.replace('_', '-')}" for measure in WIDTH_MEASURES],
    *["winners", "winner-map", "growth-by-width", "growth-by-players", "rows-by-width", "cactus", "scatter"],
    *["time-by-phase", "peak-memory", "memory-by-width", "equilibria"],
]
TABLE_NAMES = [
    *["summary", "statuses", "speed-up", "speed-up-by-sweep", "growth-by-width", "growth-by-players"],
    *["medians", "equilibria", "sweeps"],
]


@dataclass(frozen=True)
class Section:
    """Each entry of `views` lists figures that are alternatives to its first."""

    title: str
    views: list[list[Figure]]
    tables: list[Table]
    note: str = ""

    @property
    def anchor(self) -> str:
        return self.title.lower().replace(" ", "-")


@dataclass(frozen=True)
class Contents:
    """`overview` stands beside the findings, `limits` beside the machine, and `extras` are only written as files."""

    overview: Figure | None
    sections: list[Section]
    limits: Table
    extras: list[Table]

    @property
    def figures(self) -> list[Figure]:
        later = [figure for section in self.sections for view in section.views for figure in view]
        return [self.overview, *later] if self.overview else later

    @property
    def tables(self) -> list[Table]:
        return [*(table for section in self.sections for table in section.tables), self.limits, *self.extras]


def contents_of(study: Study) -> Contents:
    palette = palette_of(study)
    # Altair would check each part against the schema as it is made, which takes longer than drawing.
    with debug_mode(False):
        overview = maps.winners_by_sweep(study, palette)
        sections = [section for section in _sections(study, palette) if section.views or section.tables or section.note]
    extras = [table for table in (tables.medians(study), tables.equilibria(study)) if len(table.data)]
    return Contents(overview, sections, tables.limits(study), extras)


def _sections(study: Study, palette: Palette) -> list[Section]:
    by_width = [curves.runtime_by_measure(study, palette, measure) for measure in WIDTH_MEASURES]
    runtimes = [curves.runtime_by_players, curves.runtime_by_parameter, dots.runtime_by_workload, maps.winner_map]
    return [
        _section(
            "Runtime",
            [[curves.runtime_by_width(study, palette), *by_width], *([draw(study, palette)] for draw in runtimes)],
        ),
        _section(
            "Speed-up",
            [[games.against_reference(study, palette)]],
            [tables.mean_speed_up(study), tables.speed_up(study)],
        ),
        _growth(study, palette),
        _section("Scores", [[games.cactus(study, palette)]], [tables.summary(study), tables.statuses(study)]),
        _section("Phases", [[dots.time_by_phase(study, palette)]]),
        _section("Memory", [[dots.peak_memory(study, palette), curves.memory_by_width(study, palette)]]),
        _section("Equilibria", [[maps.equilibrium_share(study, palette)]]),
    ]


def _growth(study: Study, palette: Palette) -> Section:
    fits = {"width": growth_by_width(study), "players": growth_by_players(study)}
    unfitted = sum(int(table["estimate"].isna().sum()) for table in fits.values())
    note = ""
    if not any(table["estimate"].notna().any() for table in fits.values()):
        note = "Too few points for a fit: it needs games solved at three widths, or at three numbers of players."
    elif unfitted:
        note = f"Too few points for a fit in {counted(unfitted, 'case')}, which the tables name."
    views = [
        [dots.growth(fits["width"], palette, "width"), curves.rows_by_width(study, palette)],
        [dots.growth(fits["players"], palette, "players")],
    ]
    return _section("Growth", views, [tables.growth(table, axis) for axis, table in fits.items()], note)


def _section(title: str, views: list[list[Figure | None]], found: Iterable[Table] = (), note: str = "") -> Section:
    """A section of those figures and tables for which there is data."""
    drawn = [[figure for figure in view if figure] for view in views]
    return Section(title, [view for view in drawn if view], [table for table in found if len(table.data)], note)
