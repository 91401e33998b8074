"""Time the import of large simulated files, beside pandas' read_csv.

    python -m benchmarks.importing [lists] [survey] [stata] [--scale SHARE]

Times are the processor's. The Stata file takes 4.2 GB of the temporary folder while it runs. The exit status is 1 if a
target is missed.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import Measurement
from core.migration.data import DATA
from core.progress import Cancelled
from core.reading.opening import open_table
from core.survey.survey import Survey
from core.tables.reader import read

LIST_ROWS, SURVEY_ROWS = 1_000_000, 700_000
SURVEY_COLUMNS, STATA_COLUMNS = 70, 5000
DISTINCT_ROWS = 10_000  # the wide files repeat this many rows, to be quick to write

_HEADER = "id,district,village,head,size,migrants,income,weight"
_HOUSEHOLD = "{id},District {district},{village},{head},{size},{migrants},{income},{weight:.6f}"
_QUOTED = '"{id}","District {district}",{village},"{head}, Mr",{size},{migrants},{income},{weight:.6f}'
_COUNT, _DESIGN = {"column": "migrants"}, {"column": "migrants", "group": "district", "weight": "weight"}
# A header, a format for one household, the settings, and the most times pandas.
LISTS = {
    "one column": ("migrants", "{migrants}", _COUNT, 3),
    "eight columns": (_HEADER, _HOUSEHOLD, _COUNT, 3),
    "by group, with weights": (_HEADER, _HOUSEHOLD, _DESIGN, 3),
    "the same, with quoted text": (_HEADER, _QUOTED, _DESIGN, 3),
    "the same, with ragged rows": (_HEADER + ",remark", _HOUSEHOLD + "{ragged}", _DESIGN, 10),
    "the same, with quoted line breaks": (_HEADER + ",remark", _HOUSEHOLD + ",{broken}", _DESIGN, 10),
}


def pandas() -> Any:
    import pandas  # type: ignore[import-untyped]  # here, to keep it out of the process whose memory is measured

    return pandas


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def households(rows: int) -> list[dict[str, object]]:
    """In no order, with a weight each and 1% of the counts missing."""
    random = np.random.default_rng(1)
    columns = {
        "id": np.arange(1, rows + 1),
        "district": random.integers(1, 60, rows),
        "village": random.integers(1, 9000, rows),
        "head": random.choice(["Asha Devi", "Ram Lal", "José Núñez", "Amina Bello"], rows),
        "size": random.integers(1, 12, rows),
        "migrants": np.where(random.random(rows) < 0.01, "NA", random.negative_binomial(0.8, 0.5, rows).astype(str)),
        "income": random.integers(0, 500_000, rows),
        "weight": random.lognormal(0, 0.5, rows),
        "ragged": random.choice(["", ",call again"], rows),
        "broken": random.choice(["", '"Not at home.\nSaid ""call again"""'], rows),
    }
    values = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, each, strict=True)) for each in values]


def lists(folder: Path, scale: float) -> Iterator[Measurement]:
    """From the file to Migration's table."""
    path, rows = folder / "households.csv", households(int(LIST_ROWS * scale))
    for name, (header, line, settings, most) in LISTS.items():
        path.write_text("\n".join([header, *map(line.format_map, rows), ""]), encoding="utf-8")
        ours, dataset = timed(partial(read, path, DATA, settings))
        theirs, counts = timed(lambda: pandas().read_csv(path)["migrants"].value_counts())
        table, tally = dataset.table, dict.fromkeys(counts.index, 0)
        for row in range(len(table.rows)):
            tally[int(table.cell(row, "migrants"))] += int(table.cell(row, "households"))
        if tally != counts.to_dict():
            raise SystemExit(f"The counts differ from pandas' for {name}.")
        yield Measurement(f"{name}: {ours:.2f} s; times pandas", ours / theirs, most=most)


def load(path: Path, names: list[str] | None = None) -> Survey:
    return open_table(path, {}).load(names)


def peak_megabytes(path: Path, names: list[str] | None) -> float:
    """Of this whole process, once it has read the file. Linux only."""
    load(path, names)
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1000


def listing_seconds(path: Path) -> float:
    return timed(partial(open_table, path, {}))[0]


def afresh(work: Callable[..., float], *arguments: object) -> float:
    """In a process that holds nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(work, *arguments).result()


def costs(path: Path, names: list[str] | None = None) -> Iterator[Measurement]:
    """The memory, and the longest wait for a report of progress, each of which is a chance to cancel."""
    yield Measurement("peak memory, MB", afresh(peak_megabytes, path, names), most=1500)
    opened = open_table(path, {})
    moments = [time.process_time()]

    def progress(share: float) -> None:
        moments.append(time.process_time())
        if share > 0.97:
            raise Cancelled

    with suppress(Cancelled):
        opened.load(names, progress)
    waits = (after - before for before, after in pairwise([*moments, time.process_time()]))
    yield Measurement("longest wait for Cancel, s", max(waits), most=0.5)


def survey(folder: Path, scale: float) -> Iterator[Measurement]:
    """Every column of a women's file: an identifier, a weight, a name, 20 birth dates with blanks, and codes."""
    path, random, rows = folder / "women.csv", np.random.default_rng(2), DISTINCT_ROWS
    dates = [np.where(random.random(rows) < 0.8**order, random.integers(1000, 1450, rows), "") for order in range(20)]
    columns = [random.lognormal(0, 0.5, rows).round(6), random.choice(["Rural", "Urban"], rows), *dates]
    columns += [random.integers(0, 2 + 2 * at, rows) for at in range(SURVEY_COLUMNS - 1 - len(columns))]
    lines = [",".join(map(str, row)) for row in zip(*(column.tolist() for column in columns), strict=True)]
    with path.open("w") as file:
        file.write(",".join(f"v{at}" for at in range(SURVEY_COLUMNS)) + "\n")
        file.writelines(f"W-{row},{lines[row % rows]}\n" for row in range(int(SURVEY_ROWS * scale)))
    (ours, found), (theirs, frame) = timed(partial(load, path)), timed(partial(pandas().read_csv, path))
    for variable in found.variables:
        if variable.kind == "number" and not np.allclose(variable.numbers, frame[variable.name], equal_nan=True):
            raise SystemExit(f"Column {variable.name} differs from pandas'.")
    yield Measurement(f"{SURVEY_COLUMNS} columns of CSV: {ours:.2f} s; times pandas", ours / theirs, most=5)
    yield from costs(path)


def stata(folder: Path, scale: float) -> Iterator[Measurement]:
    """In the format of DHS's files, with a label for each variable and value labels for half of them."""
    path, random, few = folder / "women.dta", np.random.default_rng(3), 1000
    columns = {f"v{at}": random.integers(0, 9, few).astype("<i1" if at % 5 else "<i2") for at in range(STATA_COLUMNS)}
    frame, names = pandas().DataFrame(columns), list(columns)
    answers = {name: {code: f"Answer {code}" for code in range(9)} for name in names[::2]}
    labels = {name: f"Question {name}" for name in names}
    frame.to_stata(path, version=114, write_index=False, variable_labels=labels, value_labels=answers)
    rows = frame.to_records(index=False).tobytes()
    before, _, after = path.read_bytes().partition(rows)
    repeats = int(SURVEY_ROWS * scale) // few
    with path.open("wb") as file:
        file.writelines([before[:6], (repeats * few).to_bytes(4, "little"), before[10:], *[rows] * repeats, after])
    opened = open_table(path, {})
    yield Measurement(f"listing {len(opened.preview.variables):,} variables, s", afresh(listing_seconds, path), most=2)
    chosen = names[:: STATA_COLUMNS // SURVEY_COLUMNS][:SURVEY_COLUMNS]
    loading, found = timed(partial(opened.load, chosen))
    if not all(np.array_equal(found[name].numbers, np.tile(columns[name], repeats)) for name in chosen):
        raise SystemExit("The Stata file's values differ from those written.")
    yield Measurement(f"loading {len(chosen)} of them, s", loading)
    yield from costs(path, chosen)


def main() -> int:
    parts = {part.__name__: part for part in (lists, survey, stata)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--scale", type=float, default=1, metavar="SHARE", help="of the usual number of rows")
    arguments = parser.parse_args()
    pandas()  # so that its import is not timed
    met = True
    for name in arguments.parts:
        print(name)
        with tempfile.TemporaryDirectory() as folder:
            for figure in parts[name](Path(folder), arguments.scale):
                print(figure, flush=True)
                met &= figure.met
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
