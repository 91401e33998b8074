"""Starting Qt, and saying plainly when it cannot start."""

import os
import sys
from pathlib import Path

_NO_DISPLAY = (
    "Popdesk cannot open its window, because there is no display to show it on.\n"
    "To work without one, see: popdesk run --help"
)
_CANNOT_START = 2


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def launch(file: Path | None) -> int:
    if not has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        return _CANNOT_START
    try:
        from ui.app.startup import run_window
    except ImportError as error:
        print(f"Popdesk cannot open its window, because a library is missing: {error}", file=sys.stderr)
        return _CANNOT_START
    return run_window(file)
