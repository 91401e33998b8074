"""Run the Windows build's command line, the tests or a Windows Python under Wine, as root on Linux.

under_wine.py popdesk ARGUMENT...   popdesk.com, after `build.py --windows`
under_wine.py pytest ARGUMENT...    the test suite
under_wine.py python ARGUMENT...
"""

import sys

import cache
from bundling import windows
from environment import ROOT
from trials import virtual_screen
from wine import computer, downloads


def main(arguments: list[str]) -> int:
    match arguments:
        case ["popdesk", *rest]:
            if not (program := windows.FOLDER_UNDER_WINE / windows.PROGRAM.name).exists():
                sys.exit("First run: python3 scripts/build.py --windows")
            return computer.kept("program").relay(program, *rest)
        case ["pytest", *rest]:
            apart = ["-X", f"pycache_prefix={cache.FOLDER / 'wine-bytecode'}"]  # from what Linux's Python compiled
            with virtual_screen():
                pc = computer.kept("tests")
                pc.fill_font_folder()
                return pc.relay(downloads.python(), *apart, "-m", "pytest", "-q", *rest, folder=ROOT)
        case ["python", *rest]:
            return computer.kept("tests").relay(downloads.python(), *rest)
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
