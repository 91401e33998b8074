"""Faults of Popdesk's own: the traceback goes to a local file, and the user gets plain words."""

import platform
import traceback
from datetime import datetime
from pathlib import Path

from core import __version__

_MOST_LOG_BYTES = 1_000_000


def log_fault(error: BaseException, log: Path) -> str:
    """Append the traceback to the log, and return what to tell the user."""
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S}  Popdesk {__version__}  {platform.platform()}\n"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        full = log.exists() and log.stat().st_size > _MOST_LOG_BYTES
        with log.open("w" if full else "a", encoding="utf-8", errors="replace") as file:
            file.write(heading + "".join(traceback.format_exception(error)) + "\n")
        details = f"The details are in {log}."
    except OSError:
        details = f"The details could not be written to {log}."
    return f"Popdesk met a fault of its own and could not finish that step. Your data is unchanged. {details}"
