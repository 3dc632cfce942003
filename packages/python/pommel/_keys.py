"""Turns keyword arguments into the paths and the text by which the library takes its keys."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np


def key_name(keyword: str) -> str:
    if keyword == "method":
        return "Type"
    return " ".join(word[:1].upper() + word[1:] for word in keyword.split("_"))


def as_text(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (list, tuple, np.ndarray)):
        return ",".join(as_text(item) for item in np.ravel(value))
    return str(value)


def flattened(keys: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in keys.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{name}/")
        elif value is not None:
            yield f"{prefix}{name}", as_text(value)


def assignments(keywords: Mapping[str, Any]) -> list[tuple[str, str]]:
    """With "Type" first, since it decides which keys there are."""
    keys: dict[str, Any] = {}
    for keyword, value in keywords.items():
        if key_name(keyword) in keys:
            raise ValueError(f'the key "{key_name(keyword)}" is given twice')
        keys[key_name(keyword)] = value
    if as_text(keys.get("Type")) == "direct":
        keys = {"Inner": "Exact", **keys, "Type": "ss"}
    return sorted(flattened(keys), key=lambda assignment: assignment[0] != "Type")
