"""Turns Python's values into those of a parameter file."""

import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .errors import InputError

Line = tuple[list[str], str | None]
DEEPEST = 16


def _plain(value: Any) -> Any:
    """NumPy's scalars and arrays as Python's own."""
    return value.tolist() if hasattr(value, "tolist") else value


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def _is_section(value: Any) -> bool:
    """A dictionary with numbers for its keys is a table, such as that of the strength ratios."""
    return isinstance(value, Mapping) and all(isinstance(key, str) for key in value)


def _text(value: Any, path: list[str], depth: int = 0) -> str:
    value = _plain(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, numbers.Real):
        return str(value) if isinstance(value, int) else repr(float(value))
    if isinstance(value, Mapping) and depth == 0:
        return ", ".join(f"{_text(key, path, 2)}: {_text(entry, path, 2)}"
                         for key, entry in value.items())
    if _is_list(value) and depth < 2:
        items = [_plain(item) for item in value]
        separator = "; " if any(map(_is_list, items)) else ", "
        return separator.join(_text(item, path, depth + 1) for item in items)
    raise InputError(f"{'/'.join(path)}: a value of the type {type(value).__name__} cannot stand "
                     "here. Give a number, a string, a path, or a list of numbers or of points.")


def lines_of(section: Mapping[str, Any], titles: tuple[str, ...] = ()) -> Iterator[Line]:
    for name, value in section.items():
        path = [*titles, str(name)]
        if len(path) > DEEPEST:
            raise InputError(f"{'/'.join(path)}: no key lies so deep. Check the nesting.")
        if _is_section(value):
            yield path, None
            yield from lines_of(value, tuple(path))
            continue
        text = _text(value, path)
        if not "".join([*path, text]).replace("\t", " ").replace("\u00a0", " ").isprintable():
            raise InputError(f"{'/'.join(path)!r} = {text!r}: a key and its value must each be "
                             "one line of text.")
        yield path, text
