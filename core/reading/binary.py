"""Reading a binary file's fields, with every size that it claims checked against its real length."""

import io
import struct
from typing import Any, BinaryIO


class DamageError(Exception):
    """A file contradicts its format. The text says how, and the reader adds the file's name and what to do."""


class Fields:
    """`order` is the byte order, as struct writes it."""

    def __init__(self, file: BinaryIO, order: str = "<") -> None:
        self._file, self.order = file, order
        self.length = file.seek(0, io.SEEK_END)
        file.seek(0)

    @property
    def place(self) -> int:
        return self._file.tell()

    def go_to(self, place: int) -> None:
        if not 0 <= place <= self.length:
            raise DamageError("it points to a place outside the file")
        self._file.seek(place)

    def skip(self, size: int) -> None:
        self._check(size)
        self._file.seek(size, io.SEEK_CUR)

    def take(self, size: int) -> bytes:
        self._check(size)
        return self._file.read(size)

    def unpack(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(self.order + layout, self.take(struct.calcsize(self.order + layout)))

    def number(self, code: str) -> int:
        return int(self.unpack(code)[0])

    def numbers(self, code: str, count: int) -> tuple[int, ...]:
        self._check(count * struct.calcsize(code))
        return self.unpack(f"{count}{code}")

    def expect(self, mark: bytes) -> None:
        if self.take(len(mark)) != mark:
            raise DamageError("a section does not start or end where it should")

    def _check(self, size: int) -> None:
        if not 0 <= size <= self.length - self.place:
            raise DamageError("it is shorter than it says")
