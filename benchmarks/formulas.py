"""Count the adult migrants of a simulated roster into its households, from two CSV files, beside pandas.

    python -m benchmarks.formulas [--scale SHARE] [--profile]

Times are the processor's. The exit status is 1 if a target is missed.
"""

import argparse
import cProfile
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.importing import afresh, pandas, timed
from benchmarks.measuring import Measurement, report
from core.migration.data import DATA
from core.tables.preparing import Steps
from core.tables.reader import read

HOUSEHOLDS, PERSONS = 600_000, 3_000_000
KEYS = ["cluster", "household"]


def write_files(folder: Path, scale: float) -> None:
    """Some households have no member, and 1% of the ages are blank."""
    random, homes, persons = np.random.default_rng(1), int(HOUSEHOLDS * scale), int(PERSONS * scale)
    cluster, household = np.arange(homes) // 25 + 1, np.arange(homes) % 25 + 1
    weight = random.lognormal(0, 0.5, cluster.max() + 1).round(6)[cluster]
    columns = {"cluster": cluster, "household": household, "weight": weight, "land": random.integers(0, 4, homes)}
    pandas().DataFrame(columns).to_csv(folder / "households.csv", index=False)
    home = np.sort(random.integers(0, homes, persons))
    columns = {
        "cluster": cluster[home],
        "household": household[home],
        "line": np.arange(persons) - np.searchsorted(home, home) + 1,
        "sex": random.integers(1, 3, persons),
        "age": np.where(random.random(persons) < 0.01, "", random.integers(0, 90, persons).astype(str)),
        "away": np.where(random.random(persons) < 0.1, "yes", "no"),
    }
    pandas().DataFrame(columns).to_csv(folder / "members.csv", index=False)


def with_popdesk(folder: Path) -> dict[int, int]:
    """How many households have each number of migrants."""
    steps = Steps(
        link=(("members", str(folder / "members.csv")),),
        link_by={"members": ",".join(KEYS)},
        compute=(("migrants", 'count(members, age >= 15 and away = "yes")'),),
    )
    table = read(folder / "households.csv", DATA, {"column": "migrants"}, steps=steps).table
    return {int(migrants): int(households) for migrants, households in table.rows}


def with_pandas(folder: Path) -> dict[int, int]:
    homes, members = (pandas().read_csv(folder / name) for name in ("households.csv", "members.csv"))
    counts = members[(members["age"] >= 15) & (members["away"] == "yes")].groupby(KEYS).size().rename("migrants")
    return dict(homes.join(counts, on=KEYS)["migrants"].fillna(0).astype(int).value_counts())


def peak_megabytes(folder: Path) -> float:
    """Of this whole process. Linux only."""
    with_popdesk(folder)
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1000


def measure(folder: Path) -> list[Measurement]:
    (ours, found), (theirs, expected) = (timed(partial(work, folder)) for work in (with_popdesk, with_pandas))
    if found != expected:
        raise SystemExit("The counts differ from pandas'.")
    return [
        Measurement(f"{ours:.2f} s against {theirs:.2f} s; times pandas", ours / theirs, most=4),
        Measurement("peak memory, MB", afresh(peak_megabytes, folder), most=1500),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scale", type=float, default=1, metavar="SHARE", help="of the usual number of rows")
    parser.add_argument("--profile", action="store_true", help="also show where the time goes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        write_files(folder := Path(name), arguments.scale)
        status = report({"Persons counted into households": partial(measure, folder)})
        if arguments.profile:
            with cProfile.Profile() as profile:
                with_popdesk(folder)
            profile.print_stats("cumulative")
    return status


if __name__ == "__main__":
    sys.exit(main())
