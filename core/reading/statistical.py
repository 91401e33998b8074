"""SPSS, Stata and SAS files, through pyreadstat, with their labels and missing codes."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat
from numpy.typing import NDArray

from core.notation.formats import COUNT, listed
from core.notation.numbers import written
from core.problems import InputError, question, quoted
from core.progress import Progress, part, unwatched
from core.reading.binary import DamageError
from core.reading.dates import declared_dates
from core.reading.encoding import guess_note, looks_like_utf8, without_cut_character
from core.reading.grid import HEAD_ROWS, MOST_DIGITS, check_cells, number_text
from core.reading.spss import check_spss
from core.reading.stata import Characteristics, StataRows, characteristics_of
from core.reading.stata_notes import Original, original_in, restored
from core.result import Note
from core.survey.survey import Origin, Survey
from core.survey.variable import BLANK, Variable, code_type

BATCH_CELLS = 5_000_000  # a compressed file is read from its start for each batch, so batches are large

_PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}
_ANY_BYTES = "iso-8859-1"
_HEAD_CELLS = 200_000
_XPORT_RECORD_BYTES = 80
_UNCOUNTED_ROWS = 100_000  # pyreadstat makes room for so many in each column, if a file does not say how many it has
_LEAST_COLUMNS_AT_ONCE = 100
# The last two are what pyreadstat raises when variables have no names, or there are more rows than were declared.
_LIBRARY_ERRORS = (
    pyreadstat.ReadstatError,
    pyreadstat.PyreadstatError,
    ValueError,
    OverflowError,
    TypeError,
    IndexError,
)
_FARTHEST = 1e15  # stands for the open end of a range of missing codes


class StatisticalTable:
    """`kind` is sav, por, dta, sas7bdat or xport, as in the names of pyreadstat's readers."""

    def __init__(self, path: Path, kind: str, encoding: str = "") -> None:
        self._path, self._kind = path, kind
        if kind == "xport" and path.stat().st_size % _XPORT_RECORD_BYTES:  # it has no count of rows to check against
            raise self._damaged("its last record is not whole")
        try:
            self._stata = StataRows.of(path) if kind == "dta" else None
            noted = characteristics_of(path) if self._stata else Characteristics({}, True)
            self._weight_place = check_spss(path) if kind == "sav" else None
        except DamageError as error:
            raise self._damaged(str(error)) from error
        # Older files do not say what their encoding is, or say it wrongly.
        self._encodings: list[str | None] = [encoding] if encoding else [None, "utf-8", "cp1252", _ANY_BYTES]
        if not encoding and kind == "dta" and not _is_unicode_stata(path):
            del self._encodings[0]
        self._chosen = bool(encoding)
        _, self._about = self._read(metadataonly=True)
        self._names: list[str] = self._about.column_names
        if not all(self._names) or len(set(self._names)) < len(self._names):
            raise self._damaged("its variables do not each have a name of their own")
        self._originals, self._saved_again = self._originals_in(noted), noted.has_time_stamp
        self._called = self._names_in_survey()
        limit = min(HEAD_ROWS, _HEAD_CELLS // max(len(self._names), 1) + 10)
        self._binary = self._unreadable_long_texts(limit)
        self._called = {name: called for name, called in self._called.items() if name not in self._binary}
        self._head = self._variables(list(self._called), unwatched, limit)
        if not self._head or not len(self._head[0]):
            raise InputError(f"{quoted(path.name)} is empty: it has no rows. Choose a file that holds a table.")
        self.whole = len(self._head[0]) < limit or self._about.number_rows == limit

    def preview(self) -> Survey:
        return self._survey(self._head)

    def load(self, names: Collection[str] | None, progress: Progress) -> Survey:
        chosen = [name for name, called in self._called.items() if names is None or called in names]
        check_cells(self._about.number_rows or 0, len(chosen))
        return self._survey(self._variables(chosen, progress))

    def _originals_in(self, noted: Characteristics) -> dict[str, Original]:
        """By name, for the variables that Popdesk wrote and that still are text, or numbers, as they were."""
        found = {name: original_in(noted.by_variable.get(name, {})) for name in self._names}
        types = self._about.readstat_variable_types
        return {name: each for name, each in found.items() if each and each.is_text == (types[name] == "string")}

    def _names_in_survey(self) -> dict[str, str]:
        """By their names in the file. Once Stata has saved it, any variable may have been renamed or changed."""
        plain = {name: name for name in self._names}
        if self._saved_again:
            return plain
        originals = {name: self._originals.get(name, Original()) for name in self._names}
        called = {name: each.name or name for name, each in originals.items() if not each.repeats}
        return called if len(set(called.values())) == len(called) else plain

    def _unreadable_long_texts(self, limit: int) -> list[str]:
        """A strL may hold a picture or another file, which must not stop the rest from being read."""
        found = []
        for name in (name for at, name in enumerate(self._names) if self._stata and not self._stata.holds(at)):
            encodings = list(self._encodings)
            try:
                self._together([name], unwatched, limit)
            except InputError:
                self._encodings = encodings
                found.append(name)
        return found

    def _variables(self, names: Sequence[str], progress: Progress, limit: int | None = None) -> list[Variable]:
        """As they are stored. Stata's long texts are read apart, since only they need pyreadstat."""
        apart = {name for at, name in enumerate(self._names) if self._stata and not self._stata.holds(at)}
        groups = list(filter(None, ([x for x in names if x not in apart], [x for x in names if x in apart])))
        read = (self._together(group, part(progress, at, len(groups)), limit) for at, group in enumerate(groups))
        found = {variable.name: variable for variables in read for variable in variables}
        return [found[name] for name in names] if len(found) == len(names) else []

    def _together(self, names: Sequence[str], progress: Progress, limit: int | None) -> list[Variable]:
        """Some kinds of file do not say how many rows they have."""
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
            letters = {places[name]: original.letters for name, original in self._originals.items()}
            yield from self._stata.batches([places[name] for name in names], rows, letters)
            return
        step = max(BATCH_CELLS // max(len(names), 10), 1)
        for done in range(0, rows, step) if rows else count(0, step):
            batch = list(self._columns(names, done, min(step, rows or step)))
            yield batch
            if len(batch[0]) < step:
                return

    def _columns(self, names: Sequence[str], offset: int, rows: int) -> Iterator[Any]:
        at_once = len(names)
        if not self._about.number_rows:  # so that the room made for rows is in proportion to the file
            at_once = max(self._path.stat().st_size // _UNCOUNTED_ROWS, _LEAST_COLUMNS_AT_ONCE)
        for start in range(0, len(names), at_once):
            group = names[start : start + at_once]
            # pyreadstat renames the second of two variables with one name, but selects it by the name in the file.
            in_file = [name.removesuffix("_duplicated1") for name in group]
            columns, _ = self._read(usecols=list({*group, *in_file}), row_offset=offset, row_limit=rows)
            if not all(name in columns for name in group):  # the rows needed an encoding that changes the names
                raise self._encoding_question()
            yield from (columns[name] for name in group)

    def _read(self, **options: Any) -> tuple[dict[str, Any], Any]:
        options |= {"output_format": "dict", "disable_datetime_conversion": True}
        if self._kind == "sav":
            options["user_missing"] = True
        while True:
            if self._kind != "por":
                options["encoding"] = self._encodings[0]
            try:
                if self._is_guessing_unicode and not looks_like_utf8(
                    _as_bytes(self._once(options | {"encoding": _ANY_BYTES}))
                ):
                    raise UnicodeError
                return self._once(options)
            except _LIBRARY_ERRORS as error:
                if not (isinstance(error, UnicodeError) or "encoding" in str(error) or "character set" in str(error)):
                    raise self._damaged(_cause(error)) from error
                self._try_next_encoding()

    def _once(self, options: dict[str, Any]) -> tuple[dict[str, Any], Any]:
        # An open file, because pyreadstat cannot open every non-ASCII path on Windows.
        with self._path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            columns, about = getattr(pyreadstat, f"read_{self._kind}")(file, **options)
        return columns, about

    @property
    def _is_guessing_unicode(self) -> bool:
        """pyreadstat would take a last é of Latin-1 for a character that is cut short, and drop it."""
        return self._encodings[0] == "utf-8" and not self._chosen and self._kind != "por"

    @cached_property
    def _shows_unicode(self) -> bool:
        """Whether the labels or the first rows have a whole character of UTF-8, outside ASCII."""
        try:
            texts = _as_bytes(self._once({"output_format": "dict", "encoding": _ANY_BYTES, "row_limit": HEAD_ROWS}))
        except _LIBRARY_ERRORS:
            return False
        return bool(texts) and looks_like_utf8(texts)

    def _try_next_encoding(self) -> None:
        if len(self._encodings) == 1:
            raise self._encoding_question() from None
        del self._encodings[0]

    def _encoding_question(self) -> InputError:
        text = f"The text in {quoted(self._path.name)} is in another encoding, or is damaged. Try utf-8 or cp1252."
        return question("encoding", text)

    def _decoded(self, text: bytes) -> str:
        text = text.partition(b"\0")[0]
        while True:
            try:
                if self._encodings[0] not in (None, "utf-8"):
                    return text.decode(self._encodings[0] or "")
                whole, cut = without_cut_character(text)
                if cut and whole.isascii() and not self._chosen and not self._shows_unicode:
                    raise UnicodeError
                return whole
            except UnicodeError:
                self._try_next_encoding()

    def _damaged(self, cause: str) -> InputError:
        return InputError(
            f"{quoted(self._path.name)} is damaged or cut short ({cause}). "
            "Save it again from the program that made it, or as CSV."
        )

    def _stored(self, name: str, values: Any) -> Variable:
        if self._about.readstat_variable_types[name] != "string":
            return Variable.of_numbers(name, np.asarray(values, dtype=float))
        cells = values if isinstance(values, list) else values.tolist()
        texts = {each: (self._decoded(each) if isinstance(each, bytes) else each or "").strip() for each in set(cells)}
        return Variable.of_texts(name, map(texts.__getitem__, cells))

    def _survey(self, stored: Sequence[Variable]) -> Survey:
        notes: list[Note] = []
        variables = tuple(self._as_exported(self._described(variable, notes)) for variable in stored)
        if not self._chosen and (encoding := self._encodings[0]) and encoding != "utf-8":
            notes.append(guess_note(encoding))
        if self._binary:
            names = listed(list(map(quoted, self._binary)))
            notes.append(
                Note("warning", "binary", f"These variables could not be read as text, and were left out: {names}.")
            )
        origin = Origin(source=self._path.name, decimal=".", weight=self._weight(), notes=tuple(notes))
        # Under a row of names, as they would stand in a spreadsheet.
        rows = np.arange(len(variables[0]) if variables else 0, dtype=np.int32) + 2
        return Survey(self._path.stem, variables, origin, rows)

    def _as_exported(self, variable: Variable) -> Variable:
        if (original := self._originals.get(variable.name)) is None:
            return variable
        return replace(restored(variable, original, saved_again=self._saved_again), name=self._called[variable.name])

    def _weight(self) -> str:
        numeric = (name for name in self._names if self._about.readstat_variable_types[name] != "string")
        return next((name for place, name in enumerate(numeric) if place == self._weight_place), "")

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
            return raw.relevelled(Variable.of_numbers(name, np.where(coded.missing_levels, np.nan, levels), kind))
        if about.readstat_variable_types[name] == "float":  # single precision, in which 0.1 is 0.100000001
            short = raw.levels.astype(np.float32).astype(str).astype(float)
            raw = raw.relevelled(Variable.of_numbers(name, np.where(raw.levels % 1 == 0, raw.levels, short)))
        elif name not in self._originals and _are_long_identifiers(raw.levels):
            raw = raw.relevelled(Variable.of_texts(name, map(number_text, raw.levels.tolist())))
        return replace(
            raw, value_labels={written(code): label for code, label in labels.items()}, missing=_codes(spans)
        )


def _as_bytes(read: tuple[dict[str, Any], Any]) -> list[bytes]:
    """The texts that are not ASCII, of what was read as _ANY_BYTES."""
    columns, about = read
    labels = (label for each in about.variable_value_labels.values() for label in each.values())
    strings = (name for name in columns if about.readstat_variable_types[name] == "string")
    texts = {*about.column_labels, *labels, *(text for name in strings for text in columns[name])}
    return [text.encode(_ANY_BYTES, "replace") for text in texts if text and not text.isascii()]


def _are_long_identifiers(levels: NDArray[np.float64]) -> bool:
    return bool(len(levels) and 10**MOST_DIGITS <= levels[-1] < 1e21 and not (levels % 1).any())


def _cause(error: Exception) -> str:
    """ReadStat's own messages are for users, except that it reports an impossible size as a lack of memory."""
    if isinstance(error, pyreadstat.ReadstatError) and "allocate memory" not in str(error):
        return str(error)
    return "its description of the variables or rows is not valid"


def _codes(spans: Sequence[tuple[float, float]]) -> str:
    def end(value: float) -> str:
        return np.format_float_positional(np.clip(value, -_FARTHEST, _FARTHEST), trim="-")

    return ", ".join(end(low) if low == high else f"{end(low)} to {end(high)}" for low, high in spans)


def _through(places: NDArray[Any], variable: Variable) -> NDArray[Any]:
    return np.append(places, np.array(BLANK, places.dtype))[variable.codes]


def _stacked(parts: Sequence[Variable]) -> Variable:
    if len(parts) == 1:
        return parts[0]
    make = Variable.of_texts if parts[0].kind == "text" else Variable.of_numbers
    levels = make(parts[0].name, np.concatenate([each.levels for each in parts]))
    places = np.split(levels.codes, np.cumsum([len(each.levels) for each in parts[:-1]]))
    codes = np.concatenate(list(map(_through, places, parts)))
    return replace(levels, codes=codes.astype(code_type(len(levels.levels))))


def _is_unicode_stata(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(40)
    return start.startswith(b"<") and b"<release>117" not in start
