"""The bytes of a project file: a zip file of its JSON and its long arrays. Formats 1 and 2 may be the JSON alone."""

import contextlib
import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from numpy.typing import NDArray

from core.problems import InputError, quoted
from core.progress import Progress
from core.project.coding import Damage, array_bytes, expect, parsed
from core.project.parts import Parts, allowance
from core.system.files import file_error

_JSON, _SPARE_JSON = "project.json", "project-spare.json"
_MOST_BYTES = 8_000_000_000
_LINE_THAT_CLOSES = re.compile(rb"^ {2,8}[}\]]", re.MULTILINE)  # a variable, a data set, or something that holds them
_on_one_line = json.JSONEncoder(ensure_ascii=False).encode


class Damaged(InputError):
    """A file that cannot be opened whole."""

    def __init__(self, path: Path, reason: str) -> None:
        self.reason = reason
        super().__init__(f"{quoted(path.name)} is damaged or is not a Popdesk project: {reason}. It was not changed.")


class Contents(NamedTuple):
    document: dict[str, Any]
    parts: Parts
    digest: str
    cut: bool = False  # the JSON breaks off, and `document` is what came before that


def write(
    path: Path,
    document: dict[str, Any],
    arrays: Mapping[str, NDArray[Any]],
    progress: Progress,
    *,
    spare: bool,
    indented: bool = True,
) -> None:
    """The same project always gives the same bytes. With `spare`, the JSON is at the end of the file too.

    JSON that no person will read need not be `indented`, which takes several times as long.
    """
    lines = _layout(document) if indented else _on_one_line(document)
    # A lone surrogate, as a file's name may bring, comes out as the JSON escape that reads back as itself.
    text = (lines + "\n").encode(errors="backslashreplace")
    for method in (ZIP_DEFLATED, ZIP_STORED):
        text_size = len(text)
        with ZipFile(path, "w") as archive:
            archive.writestr(ZipInfo(_JSON), text, method, compresslevel=1)
            for done, (name, array) in enumerate(arrays.items()):
                progress(done / len(arrays))
                archive.writestr(ZipInfo(name), content := array_bytes(array), method, compresslevel=1)
                if array.dtype == object:
                    text_size += len(content)
            if spare:
                archive.writestr(ZipInfo(_SPARE_JSON), text, method, compresslevel=1)
        if text_size < allowance(path.stat().st_size) / 2:  # or else it has packed too tightly to be believed
            return


@contextlib.contextmanager
def reading(path: Path, progress: Progress) -> Iterator[Contents]:
    """Damage, here or in the block, is raised as Damaged. Any other failure is an InputError."""
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise Damage("it is far too large")
        yield _contents(path.read_bytes(), progress)
    except OSError as error:
        raise file_error("read", path, error) from error
    except MemoryError as error:
        raise InputError(f"There is not enough memory to open {quoted(path.name)}. Close other programs.") from error
    except Damage as error:
        raise Damaged(path, str(error)) from error


def digest(content: bytes) -> str:
    """The same for files with the same bytes, whenever and wherever they were written."""
    return hashlib.sha256(content).hexdigest()[:16]


def digest_of(path: Path) -> str:
    """Blank for a file that cannot be read."""
    try:
        return digest(path.read_bytes())
    except OSError:
        return ""


def _contents(content: bytes, progress: Progress) -> Contents:
    parts = Parts(content, progress)
    if parts.sizes:
        try:
            text = parts.read(_JSON)
        except Damage:
            if _SPARE_JSON not in parts.sizes:
                raise
            text = parts.read(_SPARE_JSON)
        return Contents(expect(parsed(text), dict, "the content"), parts, digest(content))
    try:
        return Contents(expect(parsed(content), dict, "the content"), parts, digest(content))
    except Damage:
        if (start := _whole_start(content)) is None:
            raise
        return Contents(start, parts, digest(content), cut=True)


def _whole_start(text: bytes) -> dict[str, Any] | None:
    """JSON that `_layout` wrote, up to the last large object that closes before it breaks off."""
    try:
        json.loads(readable := text.decode(errors="replace"))
    except json.JSONDecodeError as error:
        text = readable[: error.pos].partition("\ufffd")[0].encode()
    except (ValueError, RecursionError):
        return None
    ends = [closing.end() for closing in _LINE_THAT_CLOSES.finditer(text)]
    if not ends:
        return None
    text, closers = text[: ends[-1]], []
    for line in text.splitlines():
        if line.endswith((b"{", b"[")):
            closers.append(b"}" if line.endswith(b"{") else b"]")
        elif line.lstrip().startswith((b"}", b"]")) and closers:
            closers.pop()
    start: dict[str, Any] = expect(parsed(text + b"".join(reversed(closers))), dict, "the content")
    return start


def _layout(value: Any, indent: str = "") -> str:
    """Indented JSON with each row of a table on one line, which json's own indenting cannot give."""
    inner = indent + "  "
    if isinstance(value, dict) and value and tuple(value) not in (("type", "values"), ("type", "file")):
        lines = (f"{inner}{_on_one_line(key)}: {_layout(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return _on_one_line(value)
