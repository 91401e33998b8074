"""The dictionary of a .sav or .zsav file, as PSPP's "System File Format" lays it out.

It is checked before pyreadstat sees it, since some kinds of damage there make that library crash the program.
"""

from pathlib import Path

from core.reading.binary import DamageError, Fields

_VARIABLE, _LABELS, _LABELLED, _DOCUMENT, _EXTENSION, _END = 2, 3, 4, 6, 7, 999
_NUMERIC, _CONTINUED = 0, -1  # widths of a slot. A long text takes several slots
_UNCOMPRESSED, _ZLIB = 0, 2
_HEADER_BYTES, _SLOT_BYTES, _LINE_BYTES = 176, 8, 80
_MOST_ZLIB_RATIO = 1032


def check_spss(path: Path) -> int | None:
    """Raises DamageError. Returns which of the numeric variables is the weight, which pyreadstat does not say."""
    with path.open("rb") as file:
        fields = Fields(file)
        fields.go_to(64)
        fields.order = "<" if fields.number("i") in (2, 3) else ">"
        _, compression, weight, rows = fields.numbers("i", 4)
        fields.go_to(_HEADER_BYTES)
        widths = _slot_widths(fields)
        if compression == _ZLIB:
            _check_blocks(fields)
        elif compression == _UNCOMPRESSED and rows > 0:
            fields.skip(rows * len(widths) * _SLOT_BYTES)
    if 0 < weight <= len(widths) and widths[weight - 1] == _NUMERIC:
        return widths[: weight - 1].count(_NUMERIC)
    return None


def _slot_widths(fields: Fields) -> list[int]:
    """Reads to the dictionary's end."""
    widths = []
    while (kind := fields.number("i")) != _END:
        if kind == _VARIABLE:
            width, labelled, missing_codes = fields.unpack("3i16x")
            label_bytes = fields.number("I") if labelled else 0
            fields.skip(_padded(label_bytes, 4) + _SLOT_BYTES * abs(missing_codes))
            widths.append(width)
        elif kind == _LABELS:
            _check_labels(fields, widths)
        elif kind == _DOCUMENT:
            fields.skip(fields.number("I") * _LINE_BYTES)
        elif kind == _EXTENSION:
            _, size, count = fields.numbers("I", 3)
            fields.skip(size * count)
        else:
            raise DamageError("its list of variables cannot be read")
    fields.skip(4)
    return widths


def _check_labels(fields: Fields, widths: list[int]) -> None:
    labels = fields.number("I")
    for _ in range(labels):
        length = fields.number("8xB")
        fields.skip(_padded(length + 1, _SLOT_BYTES) - 1)
    slots = fields.numbers("i", fields.number("I")) if fields.number("i") == _LABELLED else ()
    if labels and not any(0 < slot <= len(widths) and widths[slot - 1] != _CONTINUED for slot in slots):
        raise DamageError("it has value labels that belong to no variable")


def _check_blocks(fields: Fields) -> None:
    """A .zsav file ends with a list of its compressed blocks."""
    fields.go_to(fields.number("8xq"))
    for _ in range(fields.number("20xI")):
        unpacked, packed = fields.unpack("16x2I")
        if packed > fields.length or unpacked > packed * _MOST_ZLIB_RATIO:
            raise DamageError("it is shorter than it says")


def _padded(size: int, unit: int) -> int:
    return size + -size % unit
