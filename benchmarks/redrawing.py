"""A change of group in the real window, in the three tabs that read a DHS women's file.

python -m benchmarks.redrawing DHS_WOMENS_FILE
"""

import statistics
import sys
from functools import partial
from pathlib import Path

from PySide6.QtTest import QTest

from benchmarks.driving import drive, until_drawn
from benchmarks.measuring import Measurement, seconds
from benchmarks.roles import choose_group
from core.reading.opening import open_table

TABS = ("Fertility", "Campaign", "Sterilization")
GROUPS = ("v025", "v024", "v106", "v190", "v504")  # each is new, so that nothing is remembered


def main() -> int:
    survey, figures = open_table(Path(sys.argv[1]), {}).load(), []

    def script(window) -> None:
        QTest.qWaitForWindowActive(window)
        for title in TABS:
            window.turn_to(title.lower())
            window.tab.analyse_survey(survey)
            if title == "Campaign":  # so that it has plans to work out
                for name in ("start_population", "budget"):
                    window.tab.parameters.set_option(name, "1 million")
            until_drawn(window)
            times = [1000 * seconds(partial(choose_group, window, name)) for name in GROUPS]
            figures.append(Measurement(f"{title}, median, ms", statistics.median(times), most=300))
            figures.append(Measurement("    slowest, ms", max(times)))

    drive(script)
    print("From choosing a group until the result is painted", *figures, sep="\n")
    return not (figures and all(figure.met for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
