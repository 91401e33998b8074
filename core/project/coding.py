"""Frozen dataclasses as JSON, and back by their type annotations, so that a new field is saved with no more ado.

The file never says which class to make: only the annotations do.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from inspect import Parameter, signature
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from core.problems import quoted

_MOST_INLINE = 200  # a longer array is kept beside the JSON
_TEXT = "text"
_PLAIN = (str, int, float)
_NUMBERS = ("bool", "float32", "float64", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)))


class Damage(Exception):
    """What is wrong with a file that can be read but is not a project."""


class Encoder:
    def __init__(self) -> None:
        self.arrays: dict[str, NDArray[Any]] = {}  # the long ones, by the names that the JSON gives them
        self.links: dict[int, str] = {}  # objects that are written elsewhere, by identity

    def encode(self, value: Any) -> Any:
        if value is None or isinstance(value, _PLAIN):
            return value
        if isinstance(value, np.ndarray):
            return self._array(value)
        if isinstance(value, np.generic):
            return value.item()
        if id(value) in self.links:
            return self.links[id(value)]
        kind: Any = type(value)
        if issubclass(kind, Mapping):
            return {key: self.encode(item) for key, item in value.items()}
        if _is_record(kind):
            return {
                name: self.encode(item)
                for name, blank in _blanks(kind).items()
                if not _is(item := getattr(value, name), blank)
            }
        return [self.encode(item) for item in value]

    def _array(self, array: NDArray[Any]) -> dict[str, Any]:
        kind = _type_name(array.dtype)
        if len(array) <= _MOST_INLINE:
            return {"type": kind, "values": array.tolist()}
        self.arrays[name := f"arrays/{len(self.arrays)}"] = array
        return {"type": kind, "file": name}


def array_bytes(array: NDArray[Any]) -> bytes:
    if array.dtype == object:
        return json.dumps(array.tolist()).encode()
    return array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()


class Decoder:
    def __init__(self, read: Callable[[str], bytes]) -> None:
        self._read = read
        self.links: dict[str, Any] = {}

    def decode(self, value: Any, kind: Any, what: str) -> Any:
        """Raises Damage unless the value is of this kind. `what` names it in the message."""
        if kind in (str, int, bool, NoneType):
            return expect(value, kind, what)
        if kind is float:
            return value if type(value) is int else expect(value, float, what)
        origin, parts = get_origin(kind), get_args(kind)
        if origin in (Union, UnionType):
            return self._either(value, parts, what)
        if origin is Literal:
            return expect(value if value in parts else None, type(parts[0]), what)
        if origin in (np.ndarray, NDArray):
            return self._array(expect(value, dict, what), what)
        if origin in (Mapping, dict):
            return {key: self.decode(item, parts[1], what) for key, item in expect(value, dict, what).items()}
        if origin in (tuple, frozenset):
            return origin(self._items(expect(value, list, what), parts, what))
        return self._record(value, kind, what)

    def field(self, kind: type, name: str, value: Any) -> Any:
        """One field of a class."""
        hints, _ = _annotations(kind)
        known([name], hints, "item")
        return self.decode(value, hints[name], f"“{name}”")

    def _either(self, value: Any, kinds: tuple[Any, ...], what: str) -> Any:
        damages = []
        for kind in kinds:
            try:
                return self.decode(value, kind, what)
            except Damage as damage:
                damages.append(damage)
        raise damages[0]

    def _items(self, values: list[Any], kinds: tuple[Any, ...], what: str) -> list[Any]:
        if len(kinds) == 1 or kinds[1] is Ellipsis:
            kinds = kinds[:1] * len(values)
        if len(kinds) != len(values):
            raise Damage(f"{what} has too few or too many parts")
        return [self.decode(value, kind, what) for value, kind in zip(values, kinds, strict=True)]

    def _record(self, value: Any, kind: type, what: str) -> Any:
        if isinstance(value, str) and isinstance(self.links.get(value), kind):
            return self.links[value]
        hints, required = _annotations(kind)
        known(expect(value, dict, what), hints, "item")
        items = dict.fromkeys(required) | value
        return kind(**{name: self.field(kind, name, item) for name, item in items.items()})

    def _array(self, array: dict[str, Any], what: str) -> NDArray[Any]:
        kind = expect(array.get("type"), str, f"the type of {what}")
        known([kind], (_TEXT, *_NUMBERS), "type")
        stored = self._read(expect(array["file"], str, what)) if "file" in array else None
        try:
            if kind != _TEXT and stored is not None:
                return np.frombuffer(stored, np.dtype(kind).newbyteorder("<")).astype(kind, copy=False)
            values = expect(array.get("values") if stored is None else parsed(stored), list, what)
            if set(map(type, values)) <= ({str} if kind == _TEXT else {int, float} if "float" in kind else {int, bool}):
                return np.array(values, object if kind == _TEXT else kind)
        except (ValueError, OverflowError):
            pass
        raise Damage(f"{what} holds values of the wrong kind")


def parsed(text: bytes) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise Damage(f"its text cannot be read from line {error.lineno}") from error
    except (ValueError, RecursionError) as error:
        raise Damage("its text cannot be read") from error


def stored_length(array: Any, sizes: Mapping[str, int]) -> tuple[int, int] | None:
    """The length of an array of numbers and the bytes of each, known without unpacking it."""
    if not (isinstance(array, dict) and array.get("type") in _NUMBERS):
        return None
    width, file, values = np.dtype(array["type"]).itemsize, array.get("file"), array.get("values")
    if isinstance(file, str) and file in sizes:
        return sizes[file] // width, width
    return (len(values), width) if isinstance(values, list) else None


def expect(value: Any, kind: type, what: str) -> Any:
    if type(value) is not kind:
        raise Damage(f"{what} is missing or of the wrong kind")
    return value


def known(found: Iterable[str], names: Iterable[str], what: str) -> None:
    """Refuse what this version does not know, since saving again would lose it."""
    for name in found:
        if name not in names:
            raise Damage(f"this version has no {what} {quoted(name)}")


@cache
def _type_name(dtype: np.dtype[Any]) -> str:
    return _TEXT if dtype.kind == "O" else dtype.name


@cache
def _is_record(kind: type) -> bool:
    return is_dataclass(kind) or hasattr(kind, "_fields")


@cache
def _annotations(kind: type) -> tuple[dict[str, Any], list[str]]:
    """Each field's type, and the fields that have no default."""
    hints, parameters = get_type_hints(kind), signature(kind).parameters
    required = [name for name, parameter in parameters.items() if parameter.default is Parameter.empty]
    return {name: hints[name] for name in parameters}, required


@cache
def _blanks(kind: Any) -> dict[str, Any]:
    """Each field's default if it is empty, and so need not be written. Any other default may change one day."""
    if is_dataclass(kind):
        defaults = {
            each.name: each.default if each.default_factory is MISSING else each.default_factory()
            for each in fields(kind)
            if each.init and each.metadata.get("saved", True)
        }
    else:
        defaults = {name: kind._field_defaults.get(name, MISSING) for name in kind._fields}
    return {name: MISSING if isinstance(each, np.ndarray) or each else each for name, each in defaults.items()}


def _is(value: Any, blank: Any) -> bool:
    return blank is not MISSING and not isinstance(value, np.ndarray) and bool(value == blank)
