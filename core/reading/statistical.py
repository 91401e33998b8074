"""SPSS, Stata and SAS files, through pyreadstat, with their labels and missing codes."""

import struct
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat
from numpy.typing import NDArray

from core.formats import COUNT
from core.notation.numbers import written
from core.problems import InputError, question, quoted
from core.progress import Progress, unwatched
from core.reading.dates import declared_dates
from core.reading.encoding import guess_note
from core.reading.grid import HEAD_ROWS, MOST_DIGITS, check_cells, number_text
from core.reading.stata import StataRows
from core.result import Note
from core.survey.survey import Origin, Survey
from core.survey.variable import BLANK, Variable, code_type

BATCH_CELLS = 5_000_000  # a compressed file is read from its start for each batch, so batches are large

_PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
_HEAD_CELLS = 200_000
_XPORT_RECORD_BYTES = 80
_FARTHEST = 1e15  # stands for the open end of a range of missing codes


class StatisticalTable:
    """`kind` is sav, por, dta, sas7bdat or xport, as in the names of pyreadstat's readers."""

    def __init__(self, path: Path, kind: str, encoding: str = "") -> None:
        self._path, self._kind = path, kind
        if kind == "xport" and path.stat().st_size % _XPORT_RECORD_BYTES:  # it has no count of rows to check against
            raise self._damaged("its last record is not whole")
        # Older files do not say what their encoding is, or say it wrongly. Latin-1 can read any bytes.
        self._encodings: list[str | None] = [encoding] if encoding else [None, "utf-8", "cp1252", "iso-8859-1"]
        if not encoding and kind == "dta" and not _is_unicode_stata(path):
            del self._encodings[0]
        self._chosen = bool(encoding)
        _, self._about = self._read(metadataonly=True)
        self._names: list[str] = self._about.column_names
        self._stata = StataRows.of(path, len(self._names)) if kind == "dta" else None
        limit = min(HEAD_ROWS, _HEAD_CELLS // max(len(self._names), 1) + 10)
        self._head = self._variables(self._names, unwatched, limit)
        if not self._head or not len(self._head[0]):
            raise InputError(f"{quoted(path.name)} is empty: it has no rows. Choose a file that holds a table.")
        self.whole = len(self._head[0]) < limit or self._about.number_rows == limit

    def preview(self) -> Survey:
        return self._survey(self._head)

    def load(self, names: Collection[str] | None, progress: Progress) -> Survey:
        chosen = [name for name in self._names if names is None or name in names]
        check_cells(self._about.number_rows or 0, len(chosen))
        return self._survey(self._variables(chosen, progress))

    def _variables(self, names: Sequence[str], progress: Progress, limit: int | None = None) -> list[Variable]:
        """As they are stored. Some kinds of file do not say how many rows they have."""
        rows = min(filter(None, (limit, self._about.number_rows)), default=None)
        parts: list[list[Variable]] = [[] for _ in names]
        done = 0
        for batch in self._batches(names, rows) if names else ():
            for name, column, values in zip(names, parts, batch, strict=True):
                column.append(self._stored(name, values))
            done += len(batch[0])
            progress(done / (rows or 2 * done + 1))
        if names and self._kind == "dta" and self._about.number_rows and done != rows:
            raise self._damaged("it has fewer rows than it says")
        return [_stacked(parts.pop(0)) for _ in names] if done else []

    def _batches(self, names: Sequence[str], rows: int | None) -> Iterator[Sequence[Any]]:
        """The columns' values, for a run of rows at a time."""
        places = {name: at for at, name in enumerate(self._names)}
        if self._stata and rows and all(self._stata.holds(places[name]) for name in names):
            yield from self._stata.batches([places[name] for name in names], rows)
            return
        step = max(BATCH_CELLS // max(len(names), 10), 1)
        for done in range(0, rows, step) if rows else count(0, step):
            batch, _ = self._read(usecols=list(names), row_offset=done, row_limit=min(step, rows or step))
            yield [batch[name] for name in names]
            if len(batch[names[0]]) < step:
                return

    def _read(self, **options: Any) -> tuple[dict[str, Any], Any]:
        options |= {"output_format": "dict", "disable_datetime_conversion": True}
        if self._kind == "sav":
            options["user_missing"] = True
        while True:
            if self._kind != "por":
                options["encoding"] = self._encodings[0]
            try:
                # An open file, because pyreadstat cannot open every non-ASCII path on Windows.
                with self._path.open("rb") as file, warnings.catch_warnings(action="ignore"):
                    columns, about = getattr(pyreadstat, f"read_{self._kind}")(file, **options)
                return columns, about
            except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError) as error:
                if not (isinstance(error, UnicodeError) or "encoding" in str(error) or "character set" in str(error)):
                    raise self._damaged(error) from error
                self._try_next_encoding()

    def _try_next_encoding(self) -> None:
        if len(self._encodings) == 1:
            text = f"The text in {quoted(self._path.name)} is in another encoding. Try utf-8 or cp1252."
            raise question("encoding", text) from None
        del self._encodings[0]

    def _decoded(self, text: bytes) -> str:
        while True:
            try:
                return text.partition(b"\0")[0].decode(self._encodings[0] or "utf-8")
            except UnicodeError:
                self._try_next_encoding()

    def _damaged(self, cause: object) -> InputError:
        mend = "Save it again from the program that made it, or as CSV."
        return InputError(f"{quoted(self._path.name)} is damaged or cut short ({cause}). {mend}")

    def _stored(self, name: str, values: Any) -> Variable:
        if self._about.readstat_variable_types[name] != "string":
            return Variable.of_numbers(name, np.asarray(values, dtype=float))
        cells = values if isinstance(values, list) else values.tolist()
        texts = {each: (self._decoded(each) if isinstance(each, bytes) else each or "").strip() for each in set(cells)}
        return Variable.of_texts(name, map(texts.__getitem__, cells))

    def _survey(self, stored: Sequence[Variable]) -> Survey:
        notes: list[Note] = []
        variables = tuple(self._described(variable, notes) for variable in stored)
        if not self._chosen and (encoding := self._encodings[0]) and encoding != "utf-8":
            notes.append(guess_note(encoding))
        place = _weight_place(self._path) if self._kind == "sav" else None
        weight = self._numeric_names()[place] if place is not None else ""
        origin = Origin(source=self._path.name, decimal=".", weight=weight, notes=tuple(notes))
        # Under a row of names, as they would stand in a spreadsheet.
        rows = np.arange(len(variables[0]) if variables else 0, dtype=np.int32) + 2
        return Survey(self._path.stem, variables, origin, rows)

    def _numeric_names(self) -> list[str]:
        return [name for name in self._names if self._about.readstat_variable_types[name] != "string"]

    def _described(self, raw: Variable, notes: list[Note]) -> Variable:
        """With its label, its value labels and its missing codes, and as dates if it is declared to be."""
        about, name = self._about, raw.name
        labels = about.variable_value_labels.get(name, {})
        spans = [(span["lo"], span["hi"]) for span in about.missing_ranges.get(name, ())]
        raw = replace(raw, label=about.column_names_to_labels.get(name) or "")
        if raw.kind == "text":
            codes = {str(code).strip(): label for code, label in labels.items()}
            return replace(raw, value_labels=codes, missing=", ".join(str(low).strip() for low, _ in spans))
        labels = {float(code): label for code, label in labels.items() if not isinstance(code, str)}
        if dates := declared_dates(_PROGRAMS[self._kind], about.original_variable_types.get(name) or "", raw.levels):
            kind, levels = dates
            coded = replace(raw, value_labels={written(code): x for code, x in labels.items()}, missing=_codes(spans))
            if bad := int(raw.counts[np.isnan(levels) & ~coded.missing_levels].sum()):
                text = f"Values of {quoted(name)} that are no possible date were left blank: {COUNT(bad)}."
                notes.append(Note("warning", "bad_dates", text))
            return _relevelled(raw, Variable.of_numbers(name, np.where(coded.missing_levels, np.nan, levels), kind))
        if about.readstat_variable_types[name] == "float":  # single precision, in which 0.1 is 0.100000001
            short = raw.levels.astype(np.float32).astype(str).astype(float)
            raw = _relevelled(raw, Variable.of_numbers(name, np.where(raw.levels % 1 == 0, raw.levels, short)))
        elif len(raw.levels) and 10**MOST_DIGITS <= raw.levels[-1] < 1e21 and not (raw.levels % 1).any():
            raw = _relevelled(raw, Variable.of_texts(name, map(number_text, raw.levels.tolist())))
        return replace(
            raw, value_labels={written(code): label for code, label in labels.items()}, missing=_codes(spans)
        )


def _codes(spans: Sequence[tuple[float, float]]) -> str:
    def end(value: float) -> str:
        return np.format_float_positional(np.clip(value, -_FARTHEST, _FARTHEST), trim="-")

    return ", ".join(end(low) if low == high else f"{end(low)} to {end(high)}" for low, high in spans)


def _relevelled(variable: Variable, levels: Variable) -> Variable:
    """`levels` has a row for each of the variable's levels, which says what it becomes."""
    return replace(variable, kind=levels.kind, levels=levels.levels, codes=_through(levels.codes, variable))


def _through(places: NDArray[Any], variable: Variable) -> NDArray[Any]:
    return np.append(places, np.array(BLANK, places.dtype))[variable.codes]


def _stacked(parts: Sequence[Variable]) -> Variable:
    if len(parts) == 1:
        return parts[0]
    make = Variable.of_texts if parts[0].kind == "text" else Variable.of_numbers
    levels = make(parts[0].name, np.concatenate([part.levels for part in parts]))
    places = np.split(levels.codes, np.cumsum([len(part.levels) for part in parts[:-1]]))
    codes = np.concatenate(list(map(_through, places, parts)))
    return replace(levels, codes=codes.astype(code_type(len(levels.levels))))


def _is_unicode_stata(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(40)
    return start.startswith(b"<") and b"<release>117" not in start


def _weight_place(path: Path) -> int | None:
    """Which of an SPSS file's numeric variables it is weighted by. pyreadstat does not say."""
    with path.open("rb") as file:
        header = file.read(176)
        order = "<" if header[64] else ">"
        (slot,) = struct.unpack_from(order + "i", header, 76)

        def widths() -> Iterator[int]:
            """Of the dictionary's slots: 0 for a number. A long text takes several slots."""
            while len(record := file.read(32)) == 32:
                kind, width, labelled, codes = struct.unpack_from(order + "4i", record)
                if kind != 2:
                    return
                label = struct.unpack(order + "i", file.read(4))[0] if labelled else 0
                file.seek(-(-label // 4) * 4 + 8 * abs(codes), 1)
                yield width

        slots = list(widths())[:slot] if slot > 0 else []
    return slots.count(0) - 1 if len(slots) == slot > 0 and slots[-1] == 0 else None
