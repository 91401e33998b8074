"""Time three tabs on a women's survey, and two on 700,000 women from CSV beside pandas' read_csv.

    python -m benchmarks.histories [DHS_WOMENS_FILE]

Without a file, the simulated survey is doubled to about the size of the DHS model survey. The exit status is 1 if a
target is missed.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from copy import copy
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.measuring import Measurement, least_time
from core.analysis import Analysis
from core.campaign.analysis import ANALYSIS as CAMPAIGN
from core.fertility.analysis import ANALYSIS as FERTILITY
from core.fertility.data import WINDOW
from core.fertility.observed.study import total_fertility
from core.histories import example
from core.histories.sample import read_histories
from core.roles.deriving import derive
from core.sterilization.analysis import ANALYSIS as STERILIZATION
from core.tables.reader import read

WOMEN = 700_000
_DHS_NAMES = {
    "weight": "v005",
    "cluster": "v021",
    "stratum": "v023",
    "interview": "v008",
    "woman_born": "v011",
    "residence": "v025",
}
_DHS_FLAGS = {"married": "v502", "unmet_need": "v626a"}
_DHS_STEMS = {"birth": "b3", "alive": "b5", "age_at_death": "b7"}


def write_survey(path: Path, women: int, *, with_use: bool = False) -> None:
    """Copies of the simulated survey under DHS names, each copy with clusters of its own."""
    import pandas

    survey = example.survey()
    rows = np.arange(women)
    columns = {}
    for variable in survey.variables[: survey.names.index("married")]:
        stem, _, number = variable.name.rpartition("_")
        name = f"{_DHS_STEMS[stem]}_{number}" if stem in _DHS_STEMS else _DHS_NAMES.get(variable.name, variable.name)
        columns[name] = variable.numbers[rows % survey.size]
    columns["v021"] += rows // survey.size * 1000
    columns["v005"] = np.round(columns["v005"] * 1e6)
    table = pandas.DataFrame(columns | {"woman": rows}).astype("Int32")
    if with_use:
        own = survey["method"].numbers[rows % survey.size].astype(int)
        table = table.assign(
            v312=own,
            v313=np.select([own == 9, own > 0], [2, 3]),
            **{name: survey[ours].numbers[rows % survey.size].astype(int) for ours, name in _DHS_FLAGS.items()},
            vcal_1=[survey["calendar"].text(row % survey.size) for row in rows],
        )
    table.to_csv(path, index=False)


def total_once_loaded(path: Path) -> Measurement:
    records = derive(read(path, FERTILITY.data), FERTILITY.data).records
    assert records is not None
    # Copies, here and below, are in no cache.
    best = least_time(lambda: total_fertility(read_histories(replace(records), WINDOW)))
    return Measurement(f"TFR with its error, {records.survey.size:,} women, ms", 1000 * best, most=25)


def tab_once_loaded(analysis: Analysis, path: Path) -> Measurement:
    dataset = read(path, analysis.data, {"group": "v025"})
    options = {"start_population": 1e6, "budget": 1e6} if analysis is CAMPAIGN else {}
    best = least_time(lambda: analysis(replace(dataset, survey=copy(dataset.survey)), options))
    return Measurement(f"The whole {analysis.title} tab, by group, ms", 1000 * best, most=300)


def by_pandas(path: Path) -> float:
    import pandas

    start = time.process_time()
    pandas.read_csv(path)
    return time.process_time() - start


def from_file(name: str, path: Path) -> tuple[float, float, float]:
    """Seconds of processor time in all and at most between reports of progress, and the peak memory in MB."""
    analysis = {each.name: each for each in (FERTILITY, STERILIZATION)}[name]
    times = [time.process_time()]

    def progress(share: float) -> None:
        times.append(time.process_time())

    analysis(read(path, analysis.data, {"group": "v025"}, progress), progress=progress)
    progress(1)
    silence = max(later - earlier for earlier, later in pairwise(times))
    return times[-1] - times[0], silence, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def large(path: Path) -> Iterator[Measurement]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as apart:
        apart.submit(write_survey, path, WOMEN).result()
        peer = min(apart.submit(by_pandas, path).result() for _ in range(2))
        yield Measurement(f"pandas' read_csv of {WOMEN:,} women, s", peer)
        for analysis in (FERTILITY, STERILIZATION):
            taken, silence, memory = apart.submit(from_file, analysis.name, path).result()
            yield Measurement(f"{analysis.title} from that file, times pandas", taken / peer, most=5)
            yield Measurement("  its peak memory, MB", memory, most=1500)
            yield Measurement("  its longest wait for Cancel, s", silence, most=1)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        small = Path(sys.argv[1]) if sys.argv[1:] else Path(folder, "small.csv")
        figures = list(large(Path(folder, "large.csv")))  # first, since a child process inherits this one's peak
        if not sys.argv[1:]:
            write_survey(small, 8000, with_use=True)
        figures += [total_once_loaded(small)]
        figures += (tab_once_loaded(analysis, small) for analysis in (FERTILITY, CAMPAIGN, STERILIZATION))
    print(*figures, sep="\n")
    return not all(figure.met for figure in figures)


if __name__ == "__main__":
    sys.exit(main())
