"""What the trials of the built program share: a virtual screen, and plain verdicts."""

import contextlib
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT
from typing import TypeVar

Command = Sequence[str | Path]
_T = TypeVar("_T")

SAVE_PROJECT = """import pathlib, sys
from core.project import file, state
file.save(state.new_project(), pathlib.Path(sys.argv[1]))"""
_PATIENCE_SECONDS = 180


def require(*tools: str) -> None:
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        sys.exit(f"This needs {', '.join(missing)}. See docs/building.md.")


def expect(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED  {claim}")
    print(f"ok      {claim}", flush=True)


def output(command: Command, folder: Path | None = None) -> str:
    """What a command prints on both streams. The trial ends if the command fails."""
    done = subprocess.run(
        command, cwd=folder, stdin=DEVNULL, stdout=PIPE, stderr=STDOUT, encoding="utf-8", errors="replace"
    )
    if done.returncode:
        sys.exit(f"{done.stdout[-3000:]}\nFAILED  {' '.join(map(str, command))}")
    return done.stdout


def soon(look: Callable[[], _T]) -> _T:
    """The first true answer, or the last false one when patience runs out."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (answer := look()) and time.monotonic() < deadline:
        time.sleep(0.01)
    return answer


@contextlib.contextmanager
def running(command: Command) -> Iterator[None]:
    with subprocess.Popen(command, stdout=DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


@contextlib.contextmanager
def virtual_screen(size: str = "1366x768") -> Iterator[Path]:
    """Start an X server, point DISPLAY at it, and yield its socket."""
    require("Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-noreset", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=PIPE, stderr=DEVNULL, text=True) as server:
        try:
            if not (server.stdout and (number := server.stdout.readline().strip())):
                sys.exit("Xvfb did not start.")
            os.environ["DISPLAY"] = f":{number}"
            yield Path(f"/tmp/.X11-unix/X{number}")
        finally:
            server.terminate()


def window(title: str) -> str:
    """The X11 id of a window on screen whose title matches this pattern, or nothing if none comes."""
    search = ["xdotool", "search", "--onlyvisible", "--limit", "1", "--name", title]
    return soon(lambda: subprocess.run(search, capture_output=True, text=True).stdout.strip())


def press(target: str, *keys: str) -> None:
    output(["xdotool", "windowfocus", "--sync", target, "sleep", "1", "key", "--delay", "200", *keys])
    time.sleep(1)  # a dialog that is closing has the same title as the next
