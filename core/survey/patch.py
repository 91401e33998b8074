"""The difference between two versions of a survey, so that undo and autosave need not keep each version whole."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.survey.editing import row_numbers
from core.survey.keys import Register
from core.survey.survey import Survey
from core.survey.variable import BLANK, Codes, Mask, Variable

Places = NDArray[np.int32]

_EMPTY = Register()
_NOWHERE: Places = np.zeros(0, np.int32)


@dataclass(frozen=True)
class Splice:
    """How one list of distinct keys becomes another."""

    dropped: Places  # in the old list
    inserted: Places  # in the new list
    keys: NDArray[Any]  # those inserted

    @classmethod
    def between(cls, old: NDArray[Any], new: NDArray[Any]) -> "Splice":
        if old is new:
            return cls(_NOWHERE, _NOWHERE, new[:0].copy())
        start, before, after = _without_common_ends(_as_numbers(old), _as_numbers(new))
        stays, stayed = _among(before, after), _among(after, before)
        if not np.array_equal(before[stays], after[stayed]):  # they have changed order
            stays[:] = stayed[:] = False
        inserted = start + _places(~stayed)
        return cls(start + _places(~stays), inserted, new[inserted])

    @classmethod
    def of_rows(cls, old: Survey, new: Survey) -> "Splice":
        """By their numbers, which need not be listed while both are numbered from 1."""
        if old.file_rows is not None or new.file_rows is not None:
            return cls.between(row_numbers(old), row_numbers(new))
        dropped, inserted = np.arange(new.size, old.size, dtype=np.int32), np.arange(old.size, new.size, dtype=np.int32)
        return cls(dropped, inserted, inserted + 1)

    def carry(self, values: NDArray[Any], fresh: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
        """Values that go with the old keys, set beside the new ones. An inserted key gets `fresh`."""
        if len(self.dropped) and self.dropped[0] == len(values) - len(self.dropped):  # the last, as for Undo of entry
            values = values[: self.dropped[0]]
        elif len(self.dropped):
            values = np.delete(values, self.dropped)
        values = values.astype(dtype, copy=False)
        if not len(self.inserted):
            return values
        places = self.inserted - np.arange(len(self.inserted))
        if (places == len(values)).all():  # at the end, as new records are, where np.insert is far slower
            return np.concatenate((values, np.full(len(places), fresh, dtype)))
        return np.insert(values, places, fresh)

    def applied(self, old: NDArray[Any]) -> NDArray[Any]:
        return self.carry(old, self.keys, self.keys.dtype)

    def moves(self, size: int) -> NDArray[np.intp]:
        """The new place of each of `size` old keys, or BLANK. One more BLANK at the end serves blank rows."""
        new_size = size - len(self.dropped) + len(self.inserted)
        places = np.delete(np.arange(new_size + 1), self.inserted)
        places[-1] = BLANK
        if len(self.dropped):
            places = np.insert(places, self.dropped - np.arange(len(self.dropped)), BLANK)
        return places


@dataclass(frozen=True)
class VariablePatch:
    source: str  # the old variable's name
    levels: Splice
    rows: Places  # whose codes differ
    result: Variable  # with no levels, and with the codes of those rows alone

    @classmethod
    def between(cls, old: Variable, new: Variable, rows: Splice) -> "VariablePatch":
        levels = Splice.between(old.levels, new.levels)
        carried = _carried(old, levels, rows, new.codes.dtype)
        differing = _NOWHERE if carried is new.codes else _places(carried != new.codes)
        return cls(old.name, levels, differing, replace(new, codes=new.codes[differing], levels=new.levels[:0].copy()))

    def applied(self, old: Variable, rows: Splice) -> Variable:
        codes = _carried(old, self.levels, rows, self.result.codes.dtype)
        if len(self.rows):
            codes = codes.copy()
            codes[self.rows] = self.result.codes
        return replace(self.result, codes=codes, levels=self.levels.applied(old.levels))


@dataclass(frozen=True)
class Patch:
    rows: Splice  # by their numbers
    numbered: bool  # the result has `file_rows`
    variables: tuple[str | VariablePatch | Variable, ...]  # the name of one that is unchanged, a change, or a new one
    result: Survey  # with no variables, row numbers or keys
    logged: int = 0  # corrections that both logs begin with, and that `result` therefore leaves out
    register: Mapping[str, Splice] = field(default_factory=dict)  # each of its lists that is not empty, by name

    @classmethod
    def between(cls, old: Survey, new: Survey) -> "Patch":
        rows = Splice.of_rows(old, new)
        moved = len(rows.dropped) + len(rows.inserted) > 0
        by_name = {variable.name: variable for variable in old.variables}
        by_codes = {id(variable.codes): variable for variable in old.variables}

        def change(variable: Variable) -> str | VariablePatch | Variable:
            source = by_codes.get(id(variable.codes), by_name.get(variable.name))
            if source is variable and not moved:
                return variable.name
            if source is None or source.levels.dtype != variable.levels.dtype:
                return variable
            patch = VariablePatch.between(source, variable, rows)
            return patch if patch.rows.nbytes <= variable.codes.nbytes + 1000 else variable

        log, old_log = new.fieldwork.corrections, old.fieldwork.corrections
        shorter = min(len(log), len(old_log))
        logged = shorter if log[:shorter] == old_log[:shorter] else 0
        hollow = replace(new, variables=(), file_rows=None, register=_EMPTY, related=()).with_fieldwork(
            corrections=log[logged:]
        )
        register = {
            name: Splice.between(vars(old.register)[name], keys)
            for name, keys in vars(new.register).items()
            if len(keys)
        }
        return cls(rows, new.file_rows is not None, tuple(map(change, new.variables)), hollow, logged, register)

    def applied(self, old: Survey) -> Survey:
        def variable(change: str | VariablePatch | Variable) -> Variable:
            if isinstance(change, VariablePatch):
                return change.applied(old[change.source], self.rows)
            return old[change] if isinstance(change, str) else change

        numbers = self.rows.applied(row_numbers(old)) if self.numbered else None
        log = old.fieldwork.corrections[: self.logged] + self.result.fieldwork.corrections
        survey = replace(self.result, variables=tuple(map(variable, self.variables)), file_rows=numbers)
        register = {name: splice.applied(vars(old.register)[name]) for name, splice in self.register.items()}
        return survey.with_fieldwork(corrections=log).with_register(**register)


def _carried(old: Variable, levels: Splice, rows: Splice, dtype: np.dtype[Any]) -> Codes:
    """The old codes, in the new variable's rows and levels."""
    codes = old.codes
    if len(levels.dropped) or len(levels.inserted):
        codes = levels.moves(len(old.levels)).astype(dtype).take(codes)
    return rows.carry(codes, BLANK, dtype)


def _as_numbers(keys: NDArray[Any]) -> NDArray[Any]:
    """Texts by their addresses, which an edit keeps. One that is equal but not the same only makes the patch longer."""
    return np.frombuffer(keys.tobytes(), np.intp) if keys.dtype == object else keys


def _without_common_ends(one: NDArray[Any], other: NDArray[Any]) -> tuple[int, NDArray[Any], NDArray[Any]]:
    """Most keys are where they were, counted from one end or the other. Return where the rest start, and the rest."""
    size = min(len(one), len(other))
    start = _agreeing(one[:size], other[:size])
    end = _agreeing(one[::-1][: size - start], other[::-1][: size - start])
    return start, one[start : len(one) - end], other[start : len(other) - end]


def _agreeing(one: NDArray[Any], other: NDArray[Any]) -> int:
    differs = one != other
    return int(differs.argmax()) if differs.any() else len(differs)


def _among(keys: NDArray[Any], others: NDArray[Any]) -> Mask:
    """As np.isin, which is far slower. A search is quick for keys that are in order, or among few others."""
    if not (len(keys) and len(others)):
        return np.zeros(len(keys), bool)
    ordered = np.sort(keys)
    lacking = ordered[~_found(ordered, np.sort(others))]
    return ~_found(keys, lacking)


def _found(keys: NDArray[Any], ordered: NDArray[Any]) -> Mask:
    if not len(ordered):
        return np.zeros(len(keys), bool)
    return np.asarray(ordered.take(np.searchsorted(ordered, keys), mode="clip") == keys)


def _places(mask: Mask) -> Places:
    return np.flatnonzero(mask).astype(np.int32)
