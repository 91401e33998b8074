"""Build the standalone program in dist/ and run its self-test, installing what the build needs."""

import argparse
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import environment  # first, since it turns away an old Python politely
import system_libraries
from bundling import linux, macos, product, windows
from trials import virtual_screen
from wine import computer, downloads, stand_ins, tools

if sys.platform == "win32":
    system = windows
elif sys.platform == "darwin":
    system = macos
else:
    system = linux

_PYINSTALLER = ["-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN", "build.spec"]
_NOT_FROZEN = "PyInstaller could not build Popdesk."
_NOT_WHOLE = "The build failed its self-test. If a module is missing, see scripts/bundling/contents.py."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--installers", action="store_true", help="also pack this platform's installers")
    parser.add_argument("--windows", action="store_true", help="on Linux: the Windows installer and zip, for trials")
    given = parser.parse_args()
    if given.windows:
        build_under_wine()
    else:
        build(given.installers)


def build(installers: bool) -> None:
    _require(system.TOOLS | (system.PACKING_TOOLS if installers else {}))
    environment.prepare("build")
    system_libraries.ensure(system_libraries.FOR_A_WINDOW)
    print("Freezing", flush=True)
    if subprocess.run([environment.PYTHON, *_PYINSTALLER], cwd=environment.ROOT).returncode:
        sys.exit(_NOT_FROZEN)
    if subprocess.run([system.PROGRAM, "--self-test"]).returncode:
        sys.exit(_NOT_WHOLE)
    if system is linux:
        print(f"It needs: {', '.join(linux.needs(product.FOLDER).packages)}")
    check_size(product.FOLDER, product.MOST_UNPACKED_MB)
    if installers:
        _pack(system.pack)


def build_under_wine() -> None:
    folder = windows.FOLDER_UNDER_WINE
    places = [f"--distpath={folder.parent}", f"--workpath={product.WORK / 'windows'}"]
    with virtual_screen():
        python, pc = downloads.python(), computer.kept("program")
        print("Freezing under Wine", flush=True)
        if pc.relay(python, *_PYINSTALLER, *places, folder=environment.ROOT):
            sys.exit(_NOT_FROZEN)
        stand_ins.refuse_in(folder)
        if pc.relay(folder / windows.PROGRAM.name, "--self-test"):
            sys.exit(_NOT_WHOLE)
    check_size(folder, product.MOST_UNPACKED_MB)
    _pack(lambda: windows.pack(folder, tools.command("makensis")))
    print("These are for trials. Copies to hand out come from the release workflow.")


def _pack(pack: Callable[[], list[Path]]) -> None:
    print("Packing, which takes some minutes", flush=True)
    for packed in pack():
        check_size(packed, product.MOST_PACKED_MB)


def check_size(path: Path, most_megabytes: float) -> None:
    size = product.megabytes(path)
    print(f"{path}: {size:.1f} MB", flush=True)
    if size > most_megabytes:
        sys.exit(f"{path.name} is over its limit of {most_megabytes} MB.")


def _require(tools: Mapping[str, str]) -> None:
    if missing := {package for tool, package in tools.items() if not shutil.which(tool)}:
        sys.exit(f"The build needs {', '.join(sorted(missing))}. Install that, and try again.")


if __name__ == "__main__":
    main()
