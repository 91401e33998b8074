"""What calamine does not tell of a sheet: hidden rows, percentages, errors, and OpenDocument's merged cells."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from core.reading.binary import DamageError
from core.reading.grid import Place

PERCENT_FORMATS = (9, 10)  # those that Excel has built in

_BLOCK_BYTES = 1 << 22
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
CELL_ADDRESS = rb' r="([A-Z]{1,3})(\d{1,7})"'
_HIDDEN_ROW = re.compile(rb'row (?=[^>]*hidden="(?:1|true)")(?:[^>]* )?r="(\d{1,7})"')
_ERROR_CELL = re.compile(CELL_ADDRESS + rb'[^>]* t="e"')


@dataclass
class Marks:
    hidden: set[int] = field(default_factory=set)
    percentages: set[Place] = field(default_factory=set)
    errors: set[Place] = field(default_factory=set)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last corners


def shows_percent(number_format: str) -> bool:
    """Whether the format multiplies by 100, as a percent sign in quotation marks does not."""
    return "%" in _LITERAL.sub("", number_format)


def column_number(letters: bytes) -> int:
    """1 for A."""
    return sum(int(26**place) * (letter - ord("A") + 1) for place, letter in enumerate(reversed(letters)))


def count_in(attributes: dict[str, str], name: str) -> int:
    """An attribute such as a number of repeats, which is 1 if it is not given."""
    if (text := attributes.get(name)) is None:
        return 1
    if not re.fullmatch(r"\s*\+?[0-9]{1,10}\s*", text):
        raise DamageError("a count is not a whole number")
    return int(text)


def overlapping_blocks(member: IO[bytes]) -> Iterator[bytes]:
    """Every tag is whole in one of them."""
    carried = b""
    while block := member.read(_BLOCK_BYTES):
        yield carried + block
        carried = block[-400:]


def xlsx_marks(archive: zipfile.ZipFile, sheet: str) -> Marks:
    def elements(part: str, path: str) -> list[ElementTree.Element]:
        if part not in archive.namelist():
            return []
        content = archive.read(part)
        try:
            return ElementTree.fromstring(content).findall(path)
        except (ElementTree.ParseError, LookupError, ValueError) as error:  # the last two are for an unknown encoding
            raise DamageError("its XML is not valid") from error

    def places(pattern: re.Pattern[bytes], block: bytes) -> Iterator[Place]:
        return ((int(row) - 1, column_number(letters) - 1) for letters, row in pattern.findall(block))

    marks = Marks()
    ids = [each.attrib.values() for each in elements("xl/workbook.xml", "*/{*}sheet") if each.get("name") == sheet]
    links = [each for each in elements("xl/_rels/workbook.xml.rels", "*") if ids and each.get("Id") in ids[0]]
    parts = {"xl/" + link.get("Target", "").removeprefix("/xl/") for link in links} & set(archive.namelist())
    own = elements("xl/styles.xml", "{*}numFmts/*")
    percent = {each.get("numFmtId") for each in own if shows_percent(each.get("formatCode", ""))}
    percent |= set(map(str, PERCENT_FORMATS))
    styles = [
        at for at, each in enumerate(elements("xl/styles.xml", "{*}cellXfs/*")) if each.get("numFmtId") in percent
    ]
    styled = re.compile(CELL_ADDRESS + rb'[^>]* s="(?:%s)"[^>/]*>' % "|".join(map(str, styles)).encode())
    for part in parts:
        with archive.open(part) as member:
            for block in overlapping_blocks(member):
                marks.hidden.update(int(row) - 1 for row in _HIDDEN_ROW.findall(block) if b"hidden=" in block)
                marks.errors.update(places(_ERROR_CELL, block) if b't="e"' in block else ())
                marks.percentages.update(places(styled, block) if styles else ())
    return marks


def ods_marks(archive: zipfile.ZipFile, sheet: str, height: int) -> Marks:
    """OpenDocument writes a run of equal rows or cells once, with a count."""
    marks, inside = Marks(), False
    rows = columns = range(0)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal inside, rows, columns
        if tag == "table:table":
            inside, rows = attributes.get("table:name") == sheet, range(0)
        elif inside and tag == "table:table-row":
            rows, columns = range(rows.stop, rows.stop + count_in(attributes, "table:number-rows-repeated")), range(0)
            if attributes.get("table:visibility", "visible") != "visible":
                marks.hidden.update(range(rows.start, min(rows.stop, height)))
        elif inside and tag.endswith("table-cell"):
            columns = range(columns.stop, columns.stop + count_in(attributes, "table:number-columns-repeated"))
            if attributes.get("office:value-type") == "percentage":
                marks.percentages.update(product(rows, columns))
            if "office:value-type" in attributes and attributes.get("calcext:value-type") == "error":
                marks.errors.update(product(rows, columns))
            if (spanned := count_in(attributes, "table:number-rows-spanned")) > 1:
                marks.merged.append(((rows.start, columns.start), (rows.start + spanned - 1, columns.start)))

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = start
    with archive.open("content.xml") as member:
        parser.ParseFile(member)
    return marks
