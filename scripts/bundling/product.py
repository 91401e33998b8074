"""The names, places and limits that every platform's build shares."""

import platform
import runpy
import tomllib
from pathlib import Path

from environment import ROOT

VERSION: str = runpy.run_path(str(ROOT / "core" / "__init__.py"))["__version__"]
SUMMARY: str = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["description"]

PACKAGING = ROOT / "packaging"
WORK = ROOT / "build"
DIST = ROOT / "dist"
FOLDER = DIST / "popdesk"

MOST_UNPACKED_MB = 240
MOST_PACKED_MB = 70


def download(system: str, ending: str, processor: str = "") -> Path:
    return DIST / f"popdesk-{VERSION}-{system}-{processor or platform.machine().lower()}{ending}"


def files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def megabytes(path: Path) -> float:
    return sum(file.stat().st_size for file in (files(path) if path.is_dir() else [path])) / 1e6
