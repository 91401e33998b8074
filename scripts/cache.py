"""What is slow to fetch or make is kept in the user's cache folder, where every checkout finds it."""

import hashlib
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

FOLDER = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "popdesk")


def kept(name: str, recipe: object, make: Callable[[Path], None]) -> Path:
    """The folder of this name, which `make` fills afresh unless it has finished doing so by the same recipe."""
    folder, stamp = FOLDER / name, FOLDER / f"{name}.made"
    wanted = hashlib.sha256(repr(recipe).encode()).hexdigest()
    if not (folder.exists() and stamp.exists() and stamp.read_text() == wanted):
        print(f"Making {folder}", file=sys.stderr, flush=True)
        stamp.unlink(missing_ok=True)
        if folder.exists():
            shutil.rmtree(folder)
        folder.mkdir(parents=True)
        make(folder)
        stamp.write_text(wanted)
    return folder
