"""What the report says, in order. The HTML and the Markdown page both follow it."""

from collections.abc import Sequence
from dataclasses import dataclass

from altair.utils.schemapi import debug_mode

from ..figures import curves, dots, games, maps, runtimes
from ..figures.panels import Figure
from ..figures.style import Palette, palette_of
from ..statistics.growth import growth_by_players, growth_by_width
from ..statistics.runs import WIDTH_MEASURES
from ..statistics.study import Study
from ..wording import counted
from . import lead_tables, tables, welfare_tables
from .table import Table

# Every name that a report may write, so that redrawing removes what no longer applies and nothing of the user's.
FIGURE_NAMES = [
    *[f"runtime-by-{axis}" for axis in ("width", "players", "parameter", "workload")],
    *[f"runtime-by-{measure.replace('_', '-')}" for measure in WIDTH_MEASURES],
    *["winners", "winner-map", "growth-by-width", "growth-by-players", "rows-by-width", "cactus", "scatter"],
    *["time-by-phase", "peak-memory", "memory-by-width", "equilibria"],
    *["crossover", "runtime-of-welfare", "welfare-by-width", "runtime-on-networks"],
]
_SECTION_TABLES = {
    "Leads": ["crossovers", "standings"],
    "Welfare": ["welfare", "welfare-gaps"],
    "Speed-up": ["speed-up-by-sweep", "speed-up"],
    "Growth": ["growth-by-width", "growth-by-players"],
    "Scores": ["auto", "summary", "statuses"],
}
TABLE_NAMES = [*(name for names in _SECTION_TABLES.values() for name in names), "medians", "equilibria", "sweeps"]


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
    """`overview` stands beside the findings, and `limits` beside the machine. All `tables` become files."""

    overview: Figure | None
    sections: list[Section]
    limits: Table
    tables: list[Table]

    @property
    def figures(self) -> list[Figure]:
        later = [figure for section in self.sections for view in section.views for figure in view]
        return [self.overview, *later] if self.overview else later


def contents_of(study: Study) -> Contents:
    palette, found = palette_of(study), tables_of(study)
    # Altair would check each part against the schema as it is made, which takes longer than drawing.
    with debug_mode(False):
        overview, views = runtimes.crossover(study, palette), _views(study, palette, found)
    sections = [
        Section(
            title,
            [figures for view in views[title] if (figures := [figure for figure in view if figure])],
            [found[name] for name in _SECTION_TABLES.get(title, []) if name in found],
            _growth_note(found) if title == "Growth" else "",
        )
        for title in views
    ]
    sections = [section for section in sections if section.views or section.tables or section.note]
    return Contents(overview, sections, found["sweeps"], list(found.values()))


def tables_of(study: Study) -> dict[str, Table]:
    """The tables for which there is data, by name."""
    makers = [
        *[tables.summary, tables.statuses, tables.medians, tables.equilibria, tables.limits],
        *[lead_tables.standings, lead_tables.crossover, lead_tables.speed_up, lead_tables.mean_speed_up],
        *[lead_tables.auto_lag, welfare_tables.welfare, welfare_tables.welfare_gaps],
    ]
    fits = [tables.growth(growth_by_width(study), "width"), tables.growth(growth_by_players(study), "players")]
    return {table.name: table for table in [*(make(study) for make in makers), *fits] if len(table.data)}


def _views(study: Study, palette: Palette, found: dict[str, Table]) -> dict[str, list[Sequence[Figure | None]]]:
    """The figures of each section. One for which there is nothing to show is None."""
    by_width = runtimes.by_width(study, palette)
    others = [runtimes.by_players, runtimes.by_parameter, dots.runtime_by_workload]
    growth = {
        axis: dots.growth(table.data, palette, axis) if (table := found.get(f"growth-by-{axis}")) else None
        for axis in ("width", "players")
    }
    return {
        "Leads": [[maps.winners_by_sweep(study, palette)], [maps.winner_map(study, palette)]],
        "Runtime": [by_width.generated, *([draw(study, palette)] for draw in others)],
        "Real networks": [by_width.networks],
        "Welfare": [by_width.welfare, [curves.welfare_by_width(study)]],
        "Speed-up": [[games.against_reference(study, palette)]],
        "Growth": [[growth["width"], curves.rows_by_width(study, palette)], [growth["players"]]],
        "Scores": [[games.cactus(study, palette)]],
        "Phases": [[dots.time_by_phase(study, palette)]],
        "Memory": [[dots.peak_memory(study, palette), curves.memory_by_width(study, palette)]],
        "Equilibria": [[maps.equilibrium_share(study, palette)]],
    }


def _growth_note(found: dict[str, Table]) -> str:
    names = [name for name in _SECTION_TABLES["Growth"] if name in found]
    fitted = [known for name in names for known in found[name].data["estimate"].notna()]
    if not any(fitted):
        return "Too few points for a fit: it needs games solved at three widths, or at three numbers of players."
    if all(fitted):
        return ""
    return f"Too few points for a fit in {counted(fitted.count(False), 'case')}, which the tables name."
