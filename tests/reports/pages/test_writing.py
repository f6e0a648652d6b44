import csv
import html
import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from synthetic_runs import every_section, run, sweep

from pnebench.reports import write_report
from pnebench.reports.pages import escaping
from pnebench.reports.pages.contents import FIGURE_NAMES, TABLE_NAMES, contents_of
from pnebench.reports.statistics.study import study_of
from pnebench.widths import InputError

SOLVER = "=SUM(1)|<b>'&_"
SWEEP = r"</script><img src=x> *a* [b](c) 5% \d"
TITLE = "<i>Mine</i> & _yours_ {{ 1 }}"


@pytest.fixture(scope="module")
def frame():
    """Something for every figure, with names that are markup in every language of the report."""
    frame = every_section(SOLVER, SWEEP)
    origin = {"command": "pnebench run mine.toml", "machine": {"cores": 2}, "versions": {"numba": "0.61"}}
    frame.attrs["runs"] = [origin | {"suite_text": "# ```\n"}]
    return frame


@pytest.fixture(scope="module")
def folder(frame, tmp_path_factory):
    return write_report(frame, tmp_path_factory.mktemp("report"), title=TITLE).parent


def text(path):
    return path.read_text(encoding="utf-8")


def drawn_words(path):
    return {words for element in ElementTree.parse(path).iter() if (words := element.text)}


def test_every_figure_is_svg_and_pdf_and_every_table_csv_and_latex(folder):
    figures = {f"{name}.{suffix}" for name in FIGURE_NAMES for suffix in ("svg", "pdf")}
    tables = {f"{name}.{suffix}" for name in TABLE_NAMES for suffix in ("csv", "tex")}
    assert {path.name for path in folder.glob("*/*")} == figures | tables
    assert all(path.read_bytes().startswith(b"%PDF") for path in folder.glob("figures/*.pdf"))
    assert not [path.name for path in folder.glob("figures/*.svg") if drawn_words(path) & {"NaN", "undefined", "nan"}]


def test_the_main_figure_is_opaque_and_labelled(folder):
    path = folder / "figures" / "runtime-by-width.svg"
    assert ElementTree.parse(path).getroot()[0].attrib["fill"] == "white"
    assert {"jt", "sat", SOLVER, "width", "time", "10 s"} <= drawn_words(path)


def test_markdown_needs_only_the_svg_figures_and_the_runs(folder):
    page = MarkdownIt("commonmark").enable("table").render(text(folder / "report.md"))
    links = set(re.findall('(?:<img src|<a href)="(.*?)"', page))
    assert links == {"results.csv", *(f"figures/{name}.svg" for name in FIGURE_NAMES)}


def test_markdown_keeps_names_as_text_and_shows_wrong_answers_first(folder):
    page = MarkdownIt("commonmark").enable("table").render(text(folder / "report.md"))
    quoted = {name: html.escape(name, quote=False) for name in (TITLE, SWEEP, SOLVER)}
    assert page.startswith(f"<h1>{quoted[TITLE]}</h1>\n<blockquote>\n<p><strong>Wrong answer from {quoted[SOLVER]}")
    assert f"<td>{quoted[SWEEP]}</td>" in page
    assert f"<td>{quoted[SOLVER]}</td>" in page
    assert all(fact in page for fact in ("pnebench run mine.toml", "cores: 2", "numba 0.61", "# ```\n</code>"))


def test_latex_keeps_names_as_text(folder):
    table = text(folder / "tables" / "summary.tex").replace(r"\hspace{0pt}", "")
    assert r"=SUM(1)\textbar{}\textless{}b\textgreater{}'\&\_" in table
    assert r"{*}a{*} {[}b](c) 5\% \textbackslash{}d" in table
    assert table.isascii()


def test_no_csv_cell_is_a_formula(folder, frame):
    for path in [folder / "results.csv", *folder.glob("tables/*.csv")]:
        assert not [cell for row in csv.reader(io.StringIO(text(path))) for cell in row if cell.startswith("=")]
    stored = pd.read_csv(folder / "results.csv")
    assert stored["seconds"].tolist() == pytest.approx(frame["seconds"].tolist())
    assert set(stored["solver"]) == {"jt", "sat", "auto", "'" + SOLVER}
    assert "-7/2" in set(stored["welfare"])


def test_csv_guards_text_and_leaves_numbers_alone():
    frame = pd.DataFrame({"name": ["-a", " +b", "@c\r=d", None], "number": [-1, 2, None, 4], "count": "9" * 30})
    rows = list(csv.reader(io.StringIO(escaping.csv_text(frame), newline="")))
    assert [row[:2] for row in rows[1:]] == [["'-a", "-1"], ["' +b", "2"], ["'@c\r=d", ""], ["", "4"]]
    assert rows[1][2] == "9" * 30


def test_one_row_of_required_columns_makes_a_report_and_replaces_only_its_own_files(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    (tmp_path / "figures" / "mine.svg").write_text("mine")
    write_report(pd.DataFrame([run(seconds=0.25)]).drop(columns="time_limit"), tmp_path)
    page = text(tmp_path / "report.md")
    assert "jt solved 1 of 1 game" in page
    assert "| jt | 1 of 1 | 250 ms | 250 ms |" in page
    assert "Too few points for a fit" in page
    linked = set(re.findall(r"figures/(.*?\.svg)", page))
    assert {path.name for path in tmp_path.glob("figures/*.svg")} == linked | {"mine.svg"}
    assert "runtime-by-width.svg" in linked


def test_the_rows_of_a_standing_are_those_of_its_workload_in_the_csv(folder):
    runs, standings = pd.read_csv(folder / "results.csv"), pd.read_csv(folder / "tables" / "standings.csv")
    [row] = standings[(standings["sweep"] == SWEEP) & (standings["workload"] == "width 6")].to_dict("records")
    ends = [list(map(int, part.split(" to "))) for part in row["rows"].split(", ")]
    traced = runs.iloc[[number - 1 for part in ends for number in range(part[0], part[-1] + 1)]]
    assert traced.equals(runs[(runs["sweep"] == SWEEP) & (runs["width"] == 6)])
    assert traced.groupby("solver")["seconds"].median().min() == pytest.approx(row["median"])


def test_networks_are_points_and_never_a_line(folder):
    marks = text(folder / "figures" / "runtime-on-networks.svg")
    assert len(re.findall('<path [^>]*fill="#0072B2"[^>]*stroke-width="1.2"', marks)) == 2
    assert not re.search('class="mark-line[^>]*><path', marks)
    assert re.search('class="mark-line[^>]*><path', text(folder / "figures" / "crossover.svg"))


def test_a_cell_of_level_solvers_keeps_its_sign_when_their_names_are_long():
    seconds = {"jt": (1, 9), "sat:search=static": (4, 1), "sat:search=inward": (4, 1)}
    rows = [
        run(solver, each, width=width, family=family)
        for solver, times in seconds.items()
        for width, each in enumerate(times, 2)
        for family in ("grid", "tree")
    ]
    [winners] = [figure for figure in contents_of(study_of(pd.DataFrame(rows))).figures if figure.name == "winners"]
    assert "sat:static ≈ …" in str(winners.spec)


def test_figures_that_would_show_nothing_are_left_out():
    study = study_of(pd.DataFrame(sweep(["jt", "cpsat"], players=[100, 200], widths=[1, 2], seeds=1)))
    drawn = {figure.name for figure in contents_of(study).figures}
    assert "runtime-by-width" in drawn
    assert not drawn & {"winners", "winner-map", "crossover", "equilibria", "memory-by-width", "runtime-by-treewidth"}


def test_all_time_outs_make_a_report_with_no_winner(tmp_path):
    rows = [run(solver, 10.3, "timeout", width=width) for solver in ("jt", "sat") for width in (2, 4, 6)]
    write_report(pd.DataFrame(rows), tmp_path)
    page = text(tmp_path / "report.md")
    assert "No solver solved any of the 3 games." in page
    assert "| jt | 0 of 3 | 20 s | 10 s |" in page
    assert "Too few points for a fit" in page
    assert text(tmp_path / "figures" / "runtime-by-width.svg").count('fill-opacity="0"') == 6


def test_a_run_that_measured_nothing_makes_a_report(tmp_path):
    write_report(pd.DataFrame([run("ganak", None, "unsupported", width=None, players=None)]), tmp_path)
    assert "Nothing was measured" in text(tmp_path / "report.md")


def test_a_file_in_the_folders_place_is_refused(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="cannot make the folder"):
        write_report(pd.DataFrame([run()]), tmp_path / "taken")


def test_importing_the_package_does_not_import_pandas():
    subprocess.run(
        [sys.executable, "-c", "import sys, pnebench.reports; sys.exit('pandas' in sys.modules)"], check=True
    )


@pytest.fixture(scope="module")
def browser(folder, tmp_path_factory):
    """What probe.js saw in report.html, opened alone in a folder with no network, and what the console said."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("chromium is not on PATH")
    scratch = tmp_path_factory.mktemp("browser")
    page = scratch / "report.html"
    probe = text(Path(__file__).with_name("probe.js"))
    page.write_text(f"{text(folder / 'report.html')}<script>{probe}</script>", encoding="utf-8")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-sync",
        "--disable-component-update",
        "--enable-logging=stderr",
        "--virtual-time-budget=60000",
        "--dump-dom",
    ]
    flags += [f"--user-data-dir={scratch / 'profile'}", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    done = subprocess.run([program, *flags, page.as_uri()], capture_output=True, encoding="utf-8", timeout=300)
    console = re.findall(r':CONSOLE.*?\] "(.*)", source', done.stderr)
    seen = re.search('<pre id="seen">({.*?})</pre>', done.stdout)
    assert seen, console or done.stderr
    return json.loads(html.unescape(seen[1])) | {"console": console}


def test_chromium_draws_every_chart_with_no_error_on_the_console(browser):
    assert [line for line in browser["console"] if not line.startswith("WARN ")] == ["probe done"]
    assert set(browser["marks"]) == set(FIGURE_NAMES)
    assert min(browser["marks"].values()) > 0
    assert browser["requests"] == 0


def test_chromium_shows_names_as_text_and_tooltips(browser):
    assert (browser["title"], browser["images"]) == (TITLE, 0)
    assert SWEEP in browser["tooltip"]
    assert browser["visibleAfterTab"] == "runtime-by-treewidth"


def test_chromium_filters_and_sorts_the_runs(browser, frame):
    timed_out = frame[(frame["solver"] == "jt") & (frame["status"] == "timeout")]
    assert len(browser["statuses"]) == len(frame) <= 50
    assert browser["statuses"][0] == "wrong"
    assert browser["filtered"] == [["jt", "timeout"]] * len(timed_out) != []
    assert browser["chosen"] == [SOLVER] * (frame["solver"] == SOLVER).sum()
    assert browser["ascending"] == pytest.approx(sorted(frame["seconds"]), rel=0.01)
    assert browser["descending"] == browser["ascending"][::-1]
