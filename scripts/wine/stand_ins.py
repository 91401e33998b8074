"""Three libraries that Windows 10 has and Wine 10 lacks, or has only in part. None may reach a user."""

import shutil
import sys
import tempfile
from pathlib import Path

from bundling import product
from trials import output
from wine import downloads, tools

_CONVERTER_FUNCTIONS = """cbFromUWriteUChars cbToUWriteUChars close countAvailable fromUCountPending fromUnicode
    getAvailableName getFromUCallBack getMaxCharSize getName getStandardName getToUCallBack open reset
    setFromUCallBack setToUCallBack toUCountPending toUnicode"""
# What Qt imports from each, for old text encodings and for the screen's colour profile. Every function returns 0.
HOLLOW = {
    "icuuc.dll": [
        *(f"ucnv_{name}" for name in _CONVERTER_FUNCTIONS.split()),
        *(f"UCNV_{direction}_U_CALLBACK_SUBSTITUTE" for direction in ("FROM", "TO")),
    ],
    "mscms.dll": ["CloseColorProfile", "GetColorProfileFromHandle", "OpenColorProfileW", "WcsCreateIccProfile"],
}
NAMES = (*HOLLOW, "ucrtbase.dll")  # the last is Microsoft's own, since numpy calls crealf


def put_in(system32: Path) -> None:
    """PyInstaller takes what is in this folder to be part of Windows, and leaves it out."""
    shutil.copy(downloads.c_library(), system32)
    for name, functions in HOLLOW.items():
        _assemble(functions, system32 / name)


def refuse_in(bundle: Path) -> None:
    if found := [file.relative_to(bundle).as_posix() for file in product.files(bundle) if file.name.lower() in NAMES]:
        sys.exit(f"A stand-in for Windows' own library got into the bundle: {', '.join(found)}.")


def _assemble(functions: list[str], library: Path) -> None:
    labels = "".join(f".globl {function}\n{function}:\n" for function in functions)
    with tempfile.TemporaryDirectory() as scratch:
        source, code = Path(scratch, "hollow.s"), Path(scratch, "hollow.o")
        source.write_text(f"{labels}xor %eax, %eax\nret\n", encoding="ascii")
        output(tools.command("x86_64-w64-mingw32-as", source, "-o", code))
        output(tools.command("x86_64-w64-mingw32-ld", "--shared", "--entry=0", code, "-o", library))
