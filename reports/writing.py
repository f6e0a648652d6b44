"""Write a report's folder."""

import html
import os
from pathlib import Path

import pandas as pd

from .sentences import findings


def write_report(frame: pd.DataFrame, folder: str | os.PathLike[str], *, title: str | None = None) -> Path:
    """Write results.csv, report.html and report.md into `folder`, and return report.html."""
    folder = Path(folder)
    found = findings(frame)
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    frame.to_csv(folder / "results.csv", index=False)
    (folder / "report.md").write_text("".join(f"- {line}\n" for line in found), encoding="utf-8")
    (folder / "report.html").write_text("".join(f"<p>{html.escape(line)}</p>" for line in found), encoding="utf-8")
    return folder / "report.html"
