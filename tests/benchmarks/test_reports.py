"""The time that a report of 100,000 runs takes."""

import pandas as pd
from synthetic_runs import standard_shape

from pnebench.reports import write_report


def test_report_of_100_000_runs(benchmark, tmp_path):
    few = standard_shape()
    copies = [few.assign(seed=few["seed"] + 3 * copy, instance=few["instance"] + f"-{copy}") for copy in range(100)]
    frame = pd.concat(copies, ignore_index=True)
    assert len(frame) >= 100_000

    benchmark.pedantic(write_report, (frame, tmp_path), rounds=1)

    summary = pd.read_csv(tmp_path / "tables" / "summary.csv")
    assert summary["games"].sum() == len(frame) == len(pd.read_csv(tmp_path / "results.csv", usecols=["solver"]))
    assert summary["solved"].sum() == frame["status"].isin(["equilibrium", "none"]).sum()
