"""A Wine prefix: one make-believe Windows computer, with its drive C, its registry and its running programs."""

import contextlib
import io
import os
import select
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from subprocess import DEVNULL, PIPE

import cache
from trials import Command
from wine import downloads, stand_ins, tools

_SWITCHED_OFF = (
    *("mscoree", "mshtml"),  # Wine would offer to download them
    *("winemenubuilder.exe", "winewayland.drv"),  # they reach for the real desktop
    "winedbg.exe",  # a fault would wait in it for ever
    "nsiproxy.sys",  # it spins when there is no network
)
_LIBRARIES = f"{','.join(_SWITCHED_OFF)}=;ucrtbase,mscms=n,b"
_FONTS = ("LiberationSans", "NotoSans", "NotoSansBengali", "NotoSansDevanagari", "NotoSansMath")
_DESKTOP_KEY = r"HKCU\Control Panel\Desktop"
_MOST_SECONDS = 3 * 3600
_IDLE_SECONDS = 20


@dataclass(frozen=True)
class Computer:
    folder: Path

    @property
    def drive(self) -> Path:
        return self.folder / "drive_c"

    def path(self, inside: PureWindowsPath) -> Path:
        return self.drive.joinpath(*inside.parts[1:])

    def command(self, *words: str | Path, **settings: str) -> Command:
        return self._tool("timeout", str(_MOST_SECONDS), "wine", *words, **settings)

    def status(self, *words: str | Path) -> int:
        return _unheard(self.command(*words))

    def relay(self, *words: str | Path, folder: Path | None = None) -> int:
        """Run a program and pass on what it prints, since a Windows Python can write only to Wine's pipes."""
        command = self.command(*words)
        with subprocess.Popen(command, cwd=folder, stdin=DEVNULL, stdout=PIPE, stderr=PIPE) as program:
            _pass_on(program)
        return program.returncode

    def set_look(self, scale: int) -> None:
        """From the next start. The font has the size of Windows' own, 9 points, where Wine's is smaller."""
        font = struct.pack("<5i8x64s", -12, 0, 0, 0, 400, "Liberation Sans".encode("utf-16-le")).hex()  # LOGFONTW
        parts = ("Message", "Menu", "Icon")  # Qt takes the last for tables
        for key, name, kind, value in (
            (_DESKTOP_KEY, "LogPixels", "REG_DWORD", str(96 * scale // 100)),
            *((rf"{_DESKTOP_KEY}\WindowMetrics", f"{part}Font", "REG_BINARY", font) for part in parts),
        ):
            self.status("reg", "add", key, "/v", name, "/t", kind, "/d", value, "/f")

    def fill_font_folder(self) -> None:
        """Qt's offscreen platform looks only there, and Wine leaves it empty. Real windows then lose these fonts."""
        for name in _FONTS:
            for font in tools.folder().glob(f"usr/share/fonts/*/*/{name}-*.ttf"):
                shutil.copy(font, self.drive / "windows" / "Fonts")

    def switch_on(self, **settings: str) -> None:
        """Wine's services would otherwise start with each program, and hold its pipes open. They end when idle."""
        _unheard(self._tool("wineserver", f"--persistent={_IDLE_SECONDS}", **settings))
        if _unheard(self.command("cmd", "/c", "exit", **settings)):
            sys.exit(f"Wine did not start in {self.folder}.")

    def switch_off(self) -> None:
        for option in ("--kill", "--wait"):  # each prefix has a server of its own
            _unheard(self._tool("wineserver", option))

    def _tool(self, *words: str | Path, **settings: str) -> Command:
        wine = {"WINEPREFIX": str(self.folder), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": _LIBRARIES}
        user = {"HOME": str(self.folder), "DISPLAY": os.environ.get("DISPLAY", "")}
        return tools.command(*words, settings=wine | user | settings)


def kept(job: str) -> Computer:
    """One for each job, since all of a computer's programs must share a screen."""
    computer = Computer(cache.kept(f"wine-for-{job}", (stand_ins.HOLLOW, downloads.pinned()), _set_up))
    computer.switch_on()
    return computer


@contextlib.contextmanager
def fresh(bits: int = 64) -> Iterator[Computer]:
    """One on which nothing has been installed."""
    with tempfile.TemporaryDirectory(prefix="popdesk-wine-") as scratch:
        computer = Computer(Path(scratch))
        try:
            if bits == 64:
                _set_up(computer.folder)
            computer.switch_on(WINEARCH=f"win{bits}")
            yield computer
        finally:
            computer.switch_off()


def _set_up(folder: Path) -> None:
    computer = Computer(folder)
    computer.switch_on()
    computer.switch_off()  # so that none of the libraries to be replaced is in use
    stand_ins.put_in(computer.drive / "windows" / "system32")


def _unheard(command: Command) -> int:
    return subprocess.run(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL).returncode


def _pass_on(program: subprocess.Popen[bytes]) -> None:
    """Until the program ends, and not its pipes, which Wine's desktop may have inherited."""
    targets = {program.stdout: sys.stdout.buffer, program.stderr: sys.stderr.buffer}
    pipes = {pipe.fileno(): target for pipe, target in targets.items() if pipe}
    while pipes:
        ended = program.poll() is not None
        ready, _, _ = select.select(pipes, [], [], 0 if ended else 0.1)
        if ended and not ready:
            return
        for pipe in ready:
            if chunk := os.read(pipe, io.DEFAULT_BUFFER_SIZE):
                pipes[pipe].write(chunk)
                pipes[pipe].flush()
            else:
                del pipes[pipe]
