"""Windows: the two programs, the installer and the portable zip."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from bundling import icons, product

CONSOLE = "popdesk-console"  # its name until name_console
PROGRAM = product.FOLDER / "popdesk.com"
FOLDER_UNDER_WINE = product.DIST / "windows" / product.FOLDER.name  # clear of the Linux build
INSTALLER = product.download("windows", "-setup.exe", "amd64")
ZIP = product.download("windows", ".zip", "amd64")
# NSIS does not put itself on the path.
MAKENSIS = shutil.which("makensis") or str(Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS", "makensis.exe"))
TOOLS: dict[str, str] = {}
PACKING_TOOLS = {MAKENSIS: "NSIS"}


def name_console(folder: Path) -> None:
    """A prompt takes `popdesk` for popdesk.com, which prints. A click takes popdesk.exe, which opens no console."""
    (folder / f"{CONSOLE}.exe").replace(folder / PROGRAM.name)


def version_resource() -> Any:
    from PyInstaller.utils.win32 import versioninfo as info  # type: ignore[import-untyped]

    numbers = (*map(int, product.VERSION.split(".")), 0)
    names = {"ProductName": "Popdesk", "FileDescription": "Popdesk", "ProductVersion": product.VERSION}
    strings = info.StringTable("080904B0", [info.StringStruct(*pair) for pair in names.items()])
    language = info.VarStruct("Translation", [0x0809, 0x04B0])  # British English, in Unicode
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        [info.StringFileInfo([strings]), info.VarFileInfo([language])],
    )


def pack(folder: Path = product.FOLDER, makensis: Sequence[str | Path] = (MAKENSIS,)) -> list[Path]:
    pack_installer(folder, INSTALLER, makensis)
    shutil.make_archive(str(ZIP.with_suffix("")), "zip", folder.parent, folder.name)
    return [INSTALLER, ZIP]


def pack_installer(folder: Path, installer: Path, makensis: Sequence[str | Path], **changed: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        removals = Path(scratch, "removals.nsh")
        removals.write_text(removal_script(folder), encoding="utf-8-sig")
        defined = {
            "COMPRESSOR": "/SOLID lzma",
            "VERSION": product.VERSION,
            "FILES": folder / "*",
            "KILOBYTES": round(product.megabytes(folder) * 1e6 / 1024),
            "ICON": icons.ICO,
            "REMOVALS": removals,
            "INSTALLER": installer,
            **changed,
        }
        definitions = [f"-D{name}={value}" for name, value in defined.items()]
        script = product.PACKAGING / "windows" / "popdesk.nsi"
        subprocess.run([*makensis, "-V2", "-WX", *definitions, script], check=True)


def removal_script(folder: Path) -> str:
    """Each installed file by name, and each folder only if that leaves it empty."""
    lines = []
    for path in sorted(folder.rglob("*"), reverse=True):  # so that a folder follows what is in it
        place = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{place}"\n')
    return "".join(lines)
