"""The bytes of a project file: its JSON alone, or a zip file of the JSON and its long arrays."""

import contextlib
import json
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from numpy.typing import NDArray

from core.files import file_error, replacing
from core.problems import InputError, quoted
from core.progress import Progress
from core.project.coding import Damage, Decoder, array_bytes, expect

_JSON = "project.json"
_MOST_JSON_BYTES = 500_000_000
_MOST_BYTES = 16_000_000_000
_on_one_line = json.JSONEncoder(ensure_ascii=False).encode


def write(path: Path, document: dict[str, Any], arrays: Mapping[str, NDArray[Any]], progress: Progress) -> None:
    """Raises InputError if it cannot, and then the old file is as it was."""
    # A lone surrogate, as a file's name may bring, comes out as the JSON escape that reads back as itself.
    text = (_layout(document) + "\n").encode(errors="backslashreplace")
    with replacing(path) as draft:
        if not arrays:
            draft.write_bytes(text)
            return
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(_JSON, text)
            for done, (name, array) in enumerate(arrays.items()):
                progress(done / len(arrays))
                archive.writestr(name, array_bytes(array))


@contextlib.contextmanager
def reading(path: Path, progress: Progress) -> Iterator[tuple[dict[str, Any], Decoder]]:
    """The JSON, and a decoder that has its arrays. Damage, here or in the block, is raised as InputError."""
    try:
        with path.open("rb") as file:
            if file.read(2) == b"PK":
                with ZipFile(file) as archive:
                    yield _unzipped(archive, progress)
            else:
                _limit(path.stat().st_size, _MOST_JSON_BYTES)
                yield _parsed(path.read_bytes()), Decoder(_no_array)
    except OSError as error:
        raise file_error("read", path, error) from error
    except MemoryError as error:
        raise InputError(f"There is not enough memory to open {quoted(path.name)}. Close other programs.") from error
    except (Damage, BadZipFile, NotImplementedError, UnicodeError) as error:
        reason = error if isinstance(error, Damage) else "it has been cut short or altered"
        raise InputError(
            f"{quoted(path.name)} is damaged or is not a Popdesk project: {reason}. "
            "It has been left as it is. Try a backup copy."
        ) from error


def _unzipped(archive: ZipFile, progress: Progress) -> tuple[dict[str, Any], Decoder]:
    sizes = {member.filename: member.file_size for member in archive.infolist()}
    _limit(sizes.get(_JSON, 0), _MOST_JSON_BYTES)
    _limit(sum(sizes.values()), _MOST_BYTES)
    done: set[str] = set()

    def read(name: str) -> bytes:
        if name not in sizes:
            return _no_array(name)
        progress(len(done) / len(sizes))
        done.add(name)
        try:
            return archive.read(name)  # which checks its CRC
        except (BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
            raise Damage(f"its part {quoted(name)} cannot be read") from error

    return _parsed(read(_JSON)), Decoder(read)


def _no_array(name: str) -> bytes:
    raise Damage(f"its part {quoted(name)} is missing")


def _limit(size: int, most: int) -> None:
    if size > most:
        raise Damage("it is far too large")


def _parsed(text: bytes) -> Any:
    try:
        return expect(json.loads(text), dict, "the content")
    except json.JSONDecodeError as error:
        raise Damage(f"it breaks off at line {error.lineno}") from error
    except (ValueError, RecursionError) as error:
        raise Damage("it is not text") from error


def _layout(value: Any, indent: str = "") -> str:
    """Indented JSON with each row of a table on one line, which json's own indenting cannot give."""
    inner = indent + "  "
    if isinstance(value, dict) and value and tuple(value) not in (("type", "values"), ("type", "file")):
        lines = (f"{inner}{_on_one_line(key)}: {_layout(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return _on_one_line(value)
