"""Dataclasses to plain JSON and arrays, and back.

Reading is steered by the annotations of the class that the caller asks for, never by a name in
the file, so a file cannot make code load.
"""

import dataclasses
import json
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, Literal, Union

import numpy as np
from numpy.typing import NDArray

_EXAMPLES = {list: "list[float]", tuple: "tuple[float, ...]"}
_EXAMPLES |= dict.fromkeys((dict, Mapping), "dict[str, float]")


def to_record(value: Any, path: str, arrays: dict[str, NDArray[Any]]) -> Any:
    """Return ``value`` as JSON data, moving its arrays into ``arrays``, named from ``path``."""
    if dataclasses.is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.init}
    if isinstance(value, np.ndarray):
        if value.dtype.kind not in "fiubUM":
            raise TypeError(f"{path} is an array of {value.dtype}, which cannot be saved")
        name = path if path not in arrays else f"{path}_{len(arrays)}"
        arrays[name] = value
        return {"variable": name, "dtype": value.dtype.str, "shape": list(value.shape)}
    if isinstance(value, Mapping):
        return {key: to_record(part, f"{path}_{_word(key)}", arrays) for key, part in value.items()}
    if isinstance(value, tuple | list):
        return [to_record(part, f"{path}_{i}", arrays) for i, part in enumerate(value)]
    if isinstance(value, np.datetime64):
        return str(value)
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"{path} is a {type(value).__name__}, which cannot be saved")


def from_record(kind: Any, record: Any, array: Callable[[Any], NDArray[Any]]) -> Any:
    """Rebuild a value of the annotated ``kind``. ``array`` fetches what `to_record` moved out."""
    kind = getattr(kind, "__value__", kind)  # a `type` alias
    origin, inner = typing.get_origin(kind) or kind, typing.get_args(kind)
    origin = typing.get_origin(getattr(origin, "__value__", None)) or origin
    if kind is Any:
        if '"dtype"' in json.dumps(record):
            raise TypeError("it holds an array, and is annotated as Any")
        return record
    if origin in (dict, Mapping, tuple, list) and not inner:
        raise TypeError(f"its annotation must give the items' type, as in {_EXAMPLES[origin]}")
    if origin in (Union, types.UnionType):
        if record is None and type(None) in inner:
            return None
        for choice in inner[:-1]:
            try:
                return from_record(choice, record, array)
            except (TypeError, ValueError, KeyError):
                continue
        return from_record(inner[-1], record, array)
    if origin is np.ndarray:
        if not isinstance(record, dict):
            raise TypeError(f"it is annotated as an array, and is a {type(record).__name__}")
        return array(record)
    if isinstance(origin, type) and dataclasses.is_dataclass(origin):
        return origin(**fields_from_record(origin, record, array))
    if origin in (dict, Mapping):
        return {k: from_record(inner[1], v, array) for k, v in _a(dict, record).items()}
    if origin in (tuple, list):
        parts = _a(list, record)
        kinds = inner[:1] * len(parts) if origin is list or inner[-1] is ... else inner
        return origin(from_record(k, v, array) for k, v in zip(kinds, parts, strict=True))
    if origin is Literal:
        if record not in inner:
            raise ValueError(f"{record!r} is not one of {inner}")
        return record
    if origin is np.datetime64:
        return np.datetime64(_a(str, record))
    return float(_a((int, float), record)) if origin is float else _a(origin, record)


def fields_from_record(
    kind: type, record: Any, array: Callable[[Any], NDArray[Any]]
) -> dict[str, Any]:
    """Rebuild the fields of a dataclass."""
    hints, found = typing.get_type_hints(kind), {}
    for name, part in _a(dict, record).items():
        try:
            found[name] = from_record(hints[name], part, array)
        except TypeError as error:
            raise TypeError(f"{kind.__name__}.{name}: {error}") from error
    return found


def _a(kind: Any, record: Any) -> Any:
    if not isinstance(record, kind):
        raise TypeError(f"{str(record)[:40]} is not of the annotated type {kind}")
    return record


def _word(key: object) -> str:
    if not isinstance(key, str):
        raise TypeError(f"only dicts with string keys can be saved, not one with {key!r}")
    return "".join(c if c.isascii() and c.isalnum() else "_" for c in key)
