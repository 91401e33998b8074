"""Try the Windows installer, the zip and the program in them under Wine, on a drive C that has no Python.
Run it as root, after `build.py --windows`. It leaves pictures of the window in build/screenshots."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

import environment
from bundling import product, windows
from trials import SAVE_PROJECT, expect, output, press, require, running, soon, virtual_screen, window
from wine import computer, stand_ins, tools
from wine.computer import Computer

APP_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Popdesk"
SUFFIX_KEY = r"HKCU\Software\Classes\.popdesk"
TYPE_KEY = r"HKCU\Software\Classes\Popdesk.Project"

CHOSEN_FOLDER = PureWindowsPath(r"C:\Mes données d'été")
PROJECT = CHOSEN_FOLDER / "Enquête 2024.popdesk"
TABS = ("migration", "fertility", "campaign", "sterilization", "data")
SCREENS = {100: "1366x768", 150: "1920x1080"}  # by Windows' scale, in per cent
PICTURES = product.WORK / "screenshots"


def main() -> None:
    require("xdotool", "import", "openbox")
    if not (windows.INSTALLER.exists() and windows.ZIP.exists()):
        sys.exit("First run: python3 scripts/build.py --windows")
    PICTURES.mkdir(parents=True, exist_ok=True)
    expect(b'level="asInvoker"' in windows.INSTALLER.read_bytes(), "the installer asks for no administrator")
    with tempfile.TemporaryDirectory(prefix="popdesk é ") as scratch:
        portable = unpack(Path(scratch))
        with computer.fresh() as pc:
            with desktop(pc, 100):
                try_chosen_folder(pc, portable)
                try_upgrade(pc, portable)
                try_old_windows(pc)
            for scale in SCREENS:
                with desktop(pc, scale):
                    picture_tabs(pc, portable, scale)
    with virtual_screen(), computer.fresh(bits=32) as pc:
        try_refusal(pc, "32-bit Windows 10")
    print(f"The trial passed. Look at the pictures in {PICTURES}.")


@contextlib.contextmanager
def desktop(pc: Computer, scale: int) -> Iterator[None]:
    """A screen with a window manager, on which the computer is started afresh."""
    pc.set_look(scale)
    pc.switch_off()
    with virtual_screen(SCREENS[scale]), running(["openbox"]):
        pc.switch_on()
        try:
            yield
        finally:
            pc.switch_off()


def unpack(folder: Path) -> Path:
    with zipfile.ZipFile(windows.ZIP) as archive:
        archive.extractall(folder)
    stand_ins.refuse_in(folder)
    return folder / product.FOLDER.name


def try_chosen_folder(pc: Computer, portable: Path) -> None:
    home = pc.path(CHOSEN_FOLDER)
    (home / "_internal").mkdir(parents=True)
    (home / "_internal" / "notes.txt").touch()
    output([environment.PYTHON, "-c", SAVE_PROJECT, pc.path(PROJECT)], environment.ROOT)
    own = _names(home)
    # NSIS takes /D= unquoted to the end of the line, and Wine would quote an argument that held a space.
    status = pc.status(windows.INSTALLER, "/S", *f"/D={CHOSEN_FOLDER}".split())
    expect(status == 0, "it installs silently into a folder with spaces and accents")
    expect(_names(home) == {"uninstall.exe", *own, *_names(portable)}, "the same files as the zip holds")
    console = str(CHOSEN_FOLDER / "popdesk.com")
    verdict = output(pc.command(console, "--self-test"))
    expect("the window, on windows" in verdict, f"popdesk.com passes its self-test: {verdict.splitlines()[-1]}")
    expect(pc.status(str(CHOSEN_FOLDER / "popdesk.exe"), "--self-test") == 0, "so does popdesk.exe, with no console")
    try_devanagari(pc)
    try_window(pc, console)
    pc.status("reg", "add", SUFFIX_KEY, "/ve", "/d", "Another.Program", "/f")
    uninstall(pc, home)
    expect(_names(home) == own, "uninstalling leaves the user's files in that folder")
    expect(_has_key(pc, SUFFIX_KEY), "and a file type that another program has since taken")


def try_devanagari(pc: Computer) -> None:
    villages = ("रामपुर", "सीतापुर")
    rows = [f"{village},{migrants}" for village in villages for migrants in [0] * 30 + [1] * 9 + [2] * 3 + [3]]
    table, report = PureWindowsPath(r"C:\परिवार.csv"), PureWindowsPath(r"C:\प्रतिवेदन.pdf")
    pc.path(table).write_text("\n".join(["गाँव,migrants", *rows]), encoding="utf-8")
    words = ["run", "migration", str(table), "--set", "group=गाँव", "--report", str(report)]
    printed = output(pc.command("cmd", "/c", "popdesk", *words), pc.path(CHOSEN_FOLDER))
    expect(all(village in printed for village in villages), "`popdesk run` at a prompt reads and prints Devanagari")
    expect(pc.path(report).read_bytes().startswith(b"%PDF"), "and writes a report under a Devanagari name")


def try_window(pc: Computer, console: str) -> None:
    def households() -> int:
        return int(json.loads(output(pc.command(console, "run", "migration", str(PROJECT), "--json")))["values"]["n"])

    for key in (SUFFIX_KEY, TYPE_KEY):  # Windows merges a user's file types into HKCR, and Wine does not
        pc.status("reg", "copy", key, key.replace(r"HKCU\Software\Classes", "HKCR"), "/s", "/f")
    before, saved = households(), pc.path(PROJECT).read_bytes()
    pc.status("start", str(PROJECT))
    expect(main_window := window("2024.popdesk"), "opening a project through its file type shows it in the window")
    _picture("opened")
    press(main_window, "ctrl+Home", "Right", *"1401", "Return", "ctrl+s")  # in place of the example's 401
    soon(lambda: pc.path(PROJECT).read_bytes() != saved)
    _picture("saved")
    expect(households() == before + 1000, "a count typed and saved in the window is in the file")
    installed = _names(pc.path(CHOSEN_FOLDER))
    refused = pc.status(windows.INSTALLER, "/S") != 0
    expect(refused and _names(pc.path(CHOSEN_FOLDER)) == installed, "the installer will not replace a running Popdesk")
    _quit(pc, main_window)


def try_upgrade(pc: Computer, portable: Path) -> None:
    """The older version is this one with another number, and a file that has since been dropped."""
    dropped, older = portable / "_internal" / "price in $US é.dll", portable.with_name("older-setup.exe")
    dropped.touch()
    windows.pack_installer(portable, older, tools.command("makensis"), VERSION="0.1.0", COMPRESSOR="zlib")
    dropped.unlink()
    expect(pc.status(older, "/S") == 0, "an older version installs in the user's own folder")
    (home,) = pc.drive.glob("users/*/AppData/Local/Programs/Popdesk")
    expect((home / dropped.relative_to(portable)).exists() and _shortcuts(pc), "with a Start menu entry")
    expect(pc.status(windows.INSTALLER, "/S") == 0, "this version installs over it")
    expect(_names(home) == {"uninstall.exe", *_names(portable)} and _shortcuts(pc), "and leaves none of the older")
    expect(product.VERSION in output(pc.command("reg", "query", APP_KEY)), "it is listed among the installed programs")
    expect(product.VERSION in output(pc.command(home / "popdesk.com", "--version")), "and runs")
    uninstall(pc, home)
    expect(soon(lambda: not home.exists()), "uninstalling removes the folder")
    expect(not any(_has_key(pc, key) for key in (APP_KEY, SUFFIX_KEY, TYPE_KEY)), "and the registry's entries")
    expect(not _shortcuts(pc), "and the Start menu entry")


def try_old_windows(pc: Computer) -> None:
    for version, name in (("win7", "Windows 7"), ("win81", "Windows 8.1")):
        pc.status("winecfg", "/v", version)
        try_refusal(pc, name)
    pc.status("winecfg", "/v", "win10")


def try_refusal(pc: Computer, system: str) -> None:
    refused = pc.status(windows.INSTALLER, "/S") == 2  # NSIS's code for "the script gave up"
    expect(refused and not _has_key(pc, APP_KEY), f"the installer refuses {system}")
    with subprocess.Popen(pc.command(windows.INSTALLER)):
        message = window("^Popdesk Setup$")
        _picture(f"refusing {system}")
        press(message, "Return")


def picture_tabs(pc: Computer, portable: Path, scale: int) -> None:
    pc.status("reg", "delete", r"HKCU\Software\Popdesk", "/f")  # the window's size on the last screen
    pc.status("start", "/unix", portable / "popdesk.exe")
    main_window, pictures = window("Popdesk$"), set()
    for number, tab in reversed(list(enumerate(TABS, start=1))):  # the first is still computing at the start
        press(main_window, f"ctrl+{number}")
        pictures.add(_picture(f"{tab} at {scale}"))
    expect(len(pictures) == len(TABS), f"the zip's popdesk.exe shows every tab at {scale}%")
    _quit(pc, main_window)


def uninstall(pc: Computer, home: Path) -> None:
    """The uninstaller returns at once, and carries on from a copy of itself."""
    pc.status(home / "uninstall.exe", "/S")
    soon(lambda: not _has_key(pc, APP_KEY))


def _picture(name: str) -> bytes:
    """Save the screen once it has stopped changing."""
    file = PICTURES / f"{name}.png"
    seen: list[bytes] = []

    def is_still() -> bool:
        time.sleep(2)
        output(["import", "-window", "root", "-strip", file])
        seen.append(file.read_bytes())
        return seen.count(seen[-1]) > 2  # not in a row, since a caret blinks

    soon(is_still)
    return seen[-1]


def _quit(pc: Computer, main_window: str) -> None:
    press(main_window, "ctrl+q")
    expect(soon(lambda: "popdesk.exe" not in output(pc.command("tasklist"))), "Ctrl+Q ends the program")


def _has_key(pc: Computer, key: str) -> bool:
    return pc.status("reg", "query", key) == 0


def _shortcuts(pc: Computer) -> list[Path]:
    return list(pc.drive.glob("users/*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Popdesk.lnk"))


def _names(folder: Path) -> set[str]:
    return {file.relative_to(folder).as_posix() for file in product.files(folder)}


if __name__ == "__main__":
    main()
