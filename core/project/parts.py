"""The parts of a zip file, found even when its directory is lost, and never unpacked beyond what they should hold."""

import io
import re
import struct
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from zipfile import ZIP_STORED, BadZipFile, ZipFile

from core.problems import quoted
from core.progress import Progress, unwatched
from core.project.coding import Damage

_SIGNATURE = b"PK\x03\x04"
# Before each part: its method, CRC, packed and unpacked size, and the lengths of its name and of one more field.
_HEADER = struct.Struct("<8xH4xIIIHH")
_ALWAYS_ALLOWED, _MOST_GROWTH = 64_000_000, 50


class _Part(NamedTuple):
    name: str
    header: int  # where it starts in the file
    method: int
    crc: int
    packed: int
    size: int


def allowance(file_size: int) -> int:
    """How many bytes a file may unpack to, apart from its surveys' columns, which may pack far more tightly."""
    return _ALWAYS_ALLOWED + _MOST_GROWTH * file_size


class Parts:
    """A zip file lists each part twice: in its directory, and just before the part. Either listing will do."""

    def __init__(self, content: bytes, progress: Progress = unwatched) -> None:
        self._content, self._progress, self._done = content, progress, 0
        self._allowed = allowance(len(content))
        listed, found = _by_name(_in_directory(content)), _by_name(_in_headers(content))
        self.flawed = listed != found  # though every part may still be whole
        self._listings = (listed, found)
        self.sizes = {name: part.size for name, part in (found | listed).items()}

    def allow(self, size: int) -> None:
        self._allowed += size

    def read(self, name: str) -> bytes:
        """Raises Damage unless the part is there, and agrees with its checksum."""
        self._progress(min(self._done / max(len(self.sizes), 1), 1))
        self._done += 1
        fault = "is missing"
        for part in dict.fromkeys(listing[name] for listing in self._listings if name in listing):
            if part.size > self._allowed:
                fault = "is far too large"
            elif (unpacked := self._unpacked(part)) is None:
                fault = "cannot be read"
            else:
                self._allowed -= part.size
                return unpacked
        self.flawed = True
        raise Damage(f"its part {quoted(name)} {fault}")

    def _unpacked(self, part: _Part) -> bytes | None:
        try:
            *_, name_length, extra_length = _HEADER.unpack_from(self._content, part.header)
            start = part.header + _HEADER.size + name_length + extra_length
            packed = memoryview(self._content)[start : start + part.packed]
            if part.method == ZIP_STORED:
                unpacked = bytes(packed)
            else:
                unpacked = zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, part.size + 1)
        except (struct.error, zlib.error, OverflowError):
            return None
        return unpacked if (len(unpacked), zlib.crc32(unpacked)) == (part.size, part.crc) else None


def _in_directory(content: bytes) -> list[_Part]:
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (BadZipFile, NotImplementedError, ValueError, OverflowError):
        return []
    return [
        _Part(each.filename, each.header_offset, each.compress_type, each.CRC, each.compress_size, each.file_size)
        for each in members
    ]


def _in_headers(content: bytes) -> Iterator[_Part]:
    for signature in re.finditer(_SIGNATURE, content):
        start = signature.start()
        if (name_start := start + _HEADER.size) <= len(content):
            method, crc, packed, size, name_length, _ = _HEADER.unpack_from(content, start)
            name = content[name_start : name_start + min(name_length, 100)]
            if re.fullmatch(rb"[\w./-]+", name):  # packed data may hold the signature by chance
                yield _Part(name.decode(), start, method, crc, packed, size)


def _by_name(parts: Iterable[_Part]) -> dict[str, _Part]:
    """One changed bit can give a part the name of another, so a name that stands twice is not believed."""
    parts = list(parts)
    counts = Counter(part.name for part in parts)
    return {part.name: part for part in parts if counts[part.name] == 1}
