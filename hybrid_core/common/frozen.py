"""Make a value read-only all the way down, so that it is safe to share."""

from dataclasses import is_dataclass, replace
from typing import Any, NoReturn, TypeVar, cast

import numpy as np
import pandas as pd
from pydantic import BaseModel

T = TypeVar("T")


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise TypeError("This result is shared, and so is read-only. Edit a copy of it.")


class _Dict(dict[Any, Any]):
    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> Any:
        return dict, (dict(self),)  # a copy is its owner's to change


class _List(list[Any]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> Any:
        return list, (list(self),)


class _Attributes(dict[str, Any]):
    """An object's `__dict__`, which also freezes what a `cached_property` adds to it later."""

    def __setitem__(self, name: str, value: Any) -> None:
        super().__setitem__(name, frozen(value))

    def __reduce__(self) -> Any:
        return dict, (dict(self),)


def frozen(value: T) -> T:
    """Arrays and the project's own objects are frozen in place. Dicts and lists are replaced."""
    found: Any = value
    if isinstance(found, np.ndarray):
        found.flags.writeable = False
    elif type(found) is dict:
        found = _Dict({key: frozen(item) for key, item in found.items()})
    elif type(found) is list:
        found = _List(map(frozen, found))
    elif isinstance(found, tuple):
        found = getattr(found, "_make", tuple)(map(frozen, found))
    elif (
        type(found).__module__.startswith("hybrid_core.")
        and type(own := getattr(found, "__dict__", None)) is dict
        and not isinstance(found, BaseModel)
    ):
        # In place before its members are visited, as one of them may refer back to it.
        object.__setattr__(found, "__dict__", attributes := _Attributes(own))
        for name, item in own.items():
            attributes[name] = item
    return cast(T, found)


def with_own_tables(value: T) -> T:
    """pandas has no read-only table, so each caller gets its own, which is copied on write."""
    found: Any = value
    if isinstance(found, pd.DataFrame | pd.Series):
        return cast(T, found.copy(deep=False))
    if not is_dataclass(found) or isinstance(found, type):
        return value
    own = {
        name: table.copy(deep=False)
        for name in found.__dataclass_fields__
        if isinstance(table := getattr(found, name), pd.DataFrame | pd.Series)
    }
    return cast(T, replace(found, **own)) if own else value
