"""Time the count models beside R (fitdistrplus, pscl) and statsmodels, and check them against R.

    python -m benchmarks.counts [FOLDER [--column NAME]...]

With FOLDER, its count tables are also fitted in R: each CSV file of two columns, count and frequency, and each file of
records that has a column NAME. The exit status is 1 if a target is missed. Without R, it says what it left out.
"""

import argparse
import csv
import math
import shutil
import subprocess
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from statsmodels.discrete.truncated_model import HurdleCountModel  # type: ignore[import-untyped]

from benchmarks.measuring import Measurement, least_seconds
from core.dataset import DataSet
from core.migration.analysis import ANALYSIS
from core.migration.bootstrap import bootstrap
from core.migration.estimators import by_likelihood
from core.migration.examples import KOSI
from core.migration.fitting import Fit, fit
from core.migration.models import MODELS
from core.migration.reading import read_groups
from core.migration.sample import Sample
from core.problems import InputError
from core.tables.reader import read

DRAWS = 10_000
AGREEMENT = 1e-4
MOST_ROWS_FOR_R = 1_000_000  # it needs a row for each household
NO_R = "R with fitdistrplus and pscl is not installed (Debian: r-cran-fitdistrplus, r-cran-pscl)"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER")
    parser.add_argument("--column", action="append", default=[], metavar="NAME")
    given = parser.parse_args()
    folder = given.folder
    if folder and not folder.is_dir():
        parser.error(f"{folder} is not a folder")
    with_r = has_r()
    if not with_r:
        print(f"{NO_R}, so nothing is compared with it.\n")
    met = report_speed(with_r)
    if folder:
        met &= with_r and report_agreement(folder, given.column)
    return int(not met)


def report_speed(with_r: bool) -> bool:
    table = households_of(KOSI)
    census = [households * 10**6 for households in table]
    rows = np.repeat(np.arange(len(table)), table)
    # statsmodels' negative binomial hurdle does not converge on this table, so its quicker Poisson one is the peer.
    fits, census_fits, whole, statsmodels = least_seconds(
        partial(fit_all, table),
        partial(fit_all, census),
        ANALYSIS,
        lambda: HurdleCountModel(rows, np.ones(len(rows)), dist="poisson").fit(disp=False),
    )
    refits, census_refits, open_refits, open_census_refits = least_seconds(
        *(refitting(counts, DRAWS, open_ended) for open_ended in (False, True) for counts in (table, census))
    )
    seconds = {
        "Popdesk, thirteen fits with their tests": fits,
        "Popdesk, the whole analysis": whole,
        "Popdesk, a negative binomial bootstrap refit": refits / DRAWS,
        "statsmodels, a hurdle Poisson fit": statsmodels,
    }
    small, large = (peak_megabytes(refitting(table, draws)) for draws in (DRAWS, 10 * DRAWS))
    ratios = [
        Measurement("thirteen fits / one statsmodels hurdle fit", fits / statsmodels, most=3),
        Measurement("thirteen fits, 664 million households / 664", census_fits / fits, most=1.5),
        Measurement(
            "bootstrap, 664 million / 664, both in classes 0 to 7+", open_census_refits / open_refits, most=1.5
        ),
        Measurement("the same with no open class: drawn tails grow with log n", census_refits / refits, most=1.5),
        Measurement(f"memory, 100,000 draws / 10,000 ({large:.1f} MB / {small:.1f} MB)", large / small, most=3),
    ]
    if with_r:
        r = run_r("time", table)
        seconds |= {"R, a bootdist refit": r["bootdist"], "R, a pscl hurdle negative binomial fit": r["hurdle"]}
        ratios += [
            Measurement("bootdist refit / Popdesk refit", r["bootdist"] * DRAWS / refits, least=100),
            Measurement("thirteen fits / one pscl hurdle fit", fits / r["hurdle"]),
        ]
    print("Milliseconds on the Kosi table", *(f"  {label:<58}{1e3 * s:9.4f}" for label, s in seconds.items()), sep="\n")
    print("\nRatios", *ratios, sep="\n")
    return all(ratio.met for ratio in ratios)


def report_agreement(folder: Path, columns: list[str]) -> bool:
    print(f"\nPopdesk's log-likelihood less R's, which must not be below −{AGREEMENT:g}")
    gaps = []
    for name, table in count_tables(folder, columns):
        ours = fit_all(table)
        print(f"  {name}, {sum(table):,} counts")
        for model, theirs in run_r("fit", table).items():
            if math.isnan(theirs):
                print(f"    {model:<16}R could not fit it")
            else:
                gaps.append(gap := ours[model].loglik - theirs)
                print(f"    {model:<16}{gap:+.1e}{'   MISSED' if gap < -AGREEMENT else ''}")
    agreeing = sum(gap >= -AGREEMENT for gap in gaps)
    print(f"{agreeing} of {len(gaps)} fits agree with R or beat it." if gaps else "Nothing could be compared.")
    return 0 < agreeing == len(gaps)


def count_tables(folder: Path, columns: list[str]) -> Iterator[tuple[str, list[int]]]:
    for path in sorted(folder.glob("*.csv")):
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            header = next(csv.reader(file), [])
        try:
            if len(header) == 2:
                yield path.name, households_of(read(path, ANALYSIS.data))
            for column in (column for column in columns if column in header):
                yield f"{path.name}, {column}", households_of(read(path, ANALYSIS.data, {"column": column}))
        except InputError as error:
            print(f"  {path.name} is left out. {error}")


def households_of(dataset: DataSet) -> list[int]:
    """The households with 0, 1, 2, … migrants. Raises InputError for a table that R's functions cannot take."""
    sample = Sample.pooled(read_groups(ANALYSIS.data.layout(dataset.layout).check(dataset.table)))
    if sample.is_censored or not sample.mean or sample.size != sample.households or sample.size > MOST_ROWS_FOR_R:
        raise InputError("It has an open class, weights, only zeros, or too many households to list for R.")
    return [round(households) for households in sample.counts.exact[:, 0]]


def fit_all(table: list[int]) -> dict[str, Fit]:
    sample, estimator = Sample.of(table), by_likelihood()
    return {name: fit(model, sample, estimator) for name, model in MODELS.items()}


def refitting(table: list[int], draws: int, open_ended: bool = False) -> Callable[[], object]:
    return partial(bootstrap, fit(MODELS["negbin"], Sample.of(table, open_ended)), draws)


def peak_megabytes(job: Callable[[], object]) -> float:
    tracemalloc.start()
    job()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def has_r() -> bool:
    loading = ["Rscript", "-e", "library(fitdistrplus); library(pscl)"]
    return bool(shutil.which("Rscript")) and subprocess.run(loading, capture_output=True).returncode == 0


def run_r(task: str, table: list[int]) -> dict[str, float]:
    command = ["Rscript", str(Path(__file__).with_suffix(".R")), task]
    done = subprocess.run(command, input=" ".join(map(str, table)), stdout=subprocess.PIPE, text=True, check=True)
    return {name: float(number) for name, number in map(str.split, done.stdout.splitlines())}


if __name__ == "__main__":
    sys.exit(main())
