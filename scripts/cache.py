"""What is slow to fetch or make is kept in the user's cache folder, where every checkout finds it."""

import hashlib
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

if sys.platform != "win32":
    import fcntl

FOLDER = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "popdesk")


def kept(name: str, recipe: object, make: Callable[[Path], None]) -> Path:
    """The folder of this name, which `make` fills afresh unless it has finished doing so by the same recipe."""
    folder, stamp = FOLDER / name, FOLDER / f"{name}.made"
    wanted = hashlib.sha256(repr(recipe).encode()).hexdigest()
    FOLDER.mkdir(parents=True, exist_ok=True)
    with stamp.open("a+", encoding="ascii") as record:
        if sys.platform != "win32":
            fcntl.flock(record, fcntl.LOCK_EX)  # another script may be making it
        record.seek(0)
        if record.read() != wanted or not folder.exists():
            print(f"Making {folder}", file=sys.stderr, flush=True)
            record.truncate(0)
            if folder.exists():
                shutil.rmtree(folder)
            folder.mkdir()
            make(folder)
            record.write(wanted)
    return folder
