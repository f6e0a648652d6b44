import re
import shutil
import subprocess

import pandas as pd
import pytest
from synthetic_runs import every_section

from pnebench.reports.pages.contents import TABLE_NAMES, tables_of
from pnebench.reports.pages.latex import latex
from pnebench.reports.pages.writing import write_tables
from pnebench.reports.statistics.study import study_of

NAMES = [
    "ε-Nash, ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ αβγδεζηθικλμνξοπρςστυφχψω ά µ",
    "Erdős–Rényi, Łódź, Ærø, façade, ß ≤ n² → ∞ ½ ﬁ 中文 🎲 e\u0301 \u0301",
    r"100% {a_b} \d $ # ~ ^ & [c] *",
    "W" * 150,
    "7" * 150,
]
PREAMBLE = r"""\documentclass[a4paper,12pt]{article}
\usepackage{array,booktabs,longtable}
\textwidth=17cm \textheight=25.7cm
\begin{document}
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [("ε ≤ Δ", r"$\varepsilon$ $\leq$ $\Delta$"), ("Erdős", r"Erd\H{o}s"), ("e\u0301", r"\'{e}"), ("中", "{[}U+4E2D]")],
)
def test_unicode_becomes_plain_latex(text, expected):
    assert latex(text) == expected


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_every_table_compiles_and_fits_a4_with_margins_of_2_cm(tmp_path):
    frame = every_section("sat:backend=kissat404,encoding=direct,search=static", NAMES[0])
    first = frame[frame["sweep"] == NAMES[0]]
    study = study_of(pd.concat([frame, *(first.assign(sweep=name) for name in NAMES[1:])]))
    write_tables(list(tables_of(study).values()), tmp_path)
    body = "".join(f"\\input{{{name}}}\\newpage\n" for name in TABLE_NAMES)
    (tmp_path / "all.tex").write_text(PREAMBLE + body + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall("(?:Overfull|Missing character).*", (tmp_path / "all.log").read_text(errors="replace"))
    assert "longtable}{" in (tmp_path / "medians.tex").read_text()
    assert "tabular}{" in (tmp_path / "statuses.tex").read_text()
