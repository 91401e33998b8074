"""Which encoding a text file has."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from core.problems import InputError, question, quoted
from core.result import Note

_BLOCK_BYTES = 1 << 20
_WINDOWS_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_CONTROLS = bytes([*range(1, 9), *range(14, 26)])
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def named_encoding(name: str) -> str:
    try:
        "".encode(name)
        b"0000".decode(name, "replace")
    except (LookupError, ValueError):
        raise question("encoding", f"{quoted(name)} is not an encoding. Try utf-8, utf-16 or cp1252.") from None
    return name


def guess_note(encoding: str) -> Note:
    return Note("info", "encoding", f"The file was read as {encoding}. If names look garbled, choose its encoding.")


def without_cut_character(text: bytes) -> tuple[str, bool]:
    """UTF-8 text, and whether its field was too short for its last character. Raises UnicodeError."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    return decoder.decode(text), bool(decoder.getstate()[0])


def looks_like_utf8(texts: Iterable[bytes]) -> bool:
    """A last é of Latin-1 looks like a cut character, so that is believed only beside a whole one."""
    try:
        read = list(map(without_cut_character, texts))
    except UnicodeError:
        return False
    return not any(cut for _, cut in read) or not all(whole.isascii() for whole, _ in read)


def detect_encoding(path: Path) -> tuple[str, bool]:
    """The encoding, and whether it is only a guess."""
    with path.open("rb") as file:
        block = file.read(_BLOCK_BYTES)
        for mark, encoding in _MARKS:
            if block.startswith(mark):
                return encoding, False
        even, odd = block[0::2].count(0), block[1::2].count(0)
        if max(even, odd) > len(block) / 8 > 10 * min(even, odd):
            return "utf-16-le" if odd > even else "utf-16-be", False
        text = block.rstrip(b"\0")  # a failed copy may leave zeros at the end
        if b"\0" in text or (len(text) - len(text.translate(None, _CONTROLS))) * 20 >= len(text):
            raise InputError(
                f"{quoted(path.name)} is damaged, or is not a kind of file that Popdesk reads: it has bytes that are "
                "not text. Save it again as CSV or xlsx."
            )
        decoder = codecs.getincrementaldecoder("utf-8")()
        while block:
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                return _code_page(block), True
            block = file.read(_BLOCK_BYTES)
    return "utf-8-sig", False


def _code_page(block: bytes) -> str:
    # Detectors often misjudge a few accents among digits, which nearly always come from Western Windows.
    if not re.search(rb"[\x80-\xff]{3}", block):
        return "cp1252"
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in block.splitlines() if not line.isascii())
    best = from_bytes(sample, cp_isolation=_WINDOWS_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
