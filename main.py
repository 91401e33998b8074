"""Chooses the window or the command line. Each is imported only if it is chosen, so `run` starts without Qt."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from core import __version__
from core.problems import InputError

if TYPE_CHECKING:
    from core.export.report import Report


def main() -> int:
    if sys.argv[1:2] == ["run"]:
        from core.cli.run import run

        return run(sys.argv[2:], _write_report)
    if sys.argv[1:2] == ["check"]:
        from core.cli.check import check

        return check(sys.argv[2:])
    parser = argparse.ArgumentParser(
        prog="popdesk",
        description="Four published population models, in one window.",
        epilog="To work without the window, see: popdesk run --help, and popdesk check --help",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project to open, or a table to import")
    parser.add_argument("--self-test", action="store_true", help="check every tab, reader and export, then exit")
    parser.add_argument("--version", action="version", version=f"Popdesk {__version__}")
    given = parser.parse_args()
    if given.self_test:
        from ui.app.selftest import self_test

        return self_test()
    from ui.app.application import launch

    return launch(given.file)


def _write_report(report: "Report", path: Path) -> None:
    try:
        from ui.export.report import write_report

        write_report(report, path)  # which loads its format's library
    except ImportError as error:
        raise InputError(f"Cannot write a report until a missing library is installed: {error}") from None


if __name__ == "__main__":
    sys.exit(main())
