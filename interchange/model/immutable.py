"""Dataclasses that cost less to define and to build.

`dataclass` compiles six methods for each class, which was a third of the time of a small query,
and a frozen one sets each field through a call. Here a method is compiled when it is first used,
and it is the type checker that refuses an assignment.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, fields, make_dataclass
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")

# The option of `dataclass` that generates each method.
_OPTIONS = {"__init__": "init", "__repr__": "repr", "__eq__": "eq", "__hash__": "unsafe_hash"}
_NO_METHODS: dict[str, Any] = dict.fromkeys(_OPTIONS.values(), False)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def immutable(
    *, slots: bool = False, kw_only: bool = False, eq: bool = True
) -> Callable[[type[T]], type[T]]:
    return _decorator(slots, kw_only, eq)


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def stateful(*, slots: bool = False) -> Callable[[type[T]], type[T]]:
    """For an object that changes, and so equals only itself."""
    return _decorator(slots, kw_only=False, eq=False)


def _decorator(slots: bool, kw_only: bool, eq: bool) -> Callable[[type[T]], type[T]]:
    def decorate(given: type[T]) -> type[T]:
        own = set(vars(given))
        # Without a docstring, `dataclass` would make one from the signature.
        given.__doc__ = given.__doc__ or given.__name__
        made: type[T] = dataclass(slots=slots, kw_only=kw_only, **_NO_METHODS)(given)
        for name in _OPTIONS if eq else ("__init__", "__repr__"):
            if name not in own:
                setattr(made, name, _Deferred(made, name))
        return made

    return decorate


class _Deferred:
    """Stands in for a method until it is looked up."""

    def __init__(self, owner: Any, name: str) -> None:
        self._owner, self._name = owner, name

    def __get__(self, instance: object, owner: type) -> Any:
        options: dict[str, Any] = _NO_METHODS | {_OPTIONS[self._name]: True}
        hooks = {
            it: getattr(self._owner, it) for it in ("__post_init__",) if hasattr(self._owner, it)
        }
        twin = make_dataclass(
            self._owner.__name__,
            [(each.name, each.type, copy(each)) for each in fields(self._owner)],
            namespace={"__doc__": self._name} | hooks,
            **options,
        )
        method = vars(twin)[self._name]
        setattr(self._owner, self._name, method)
        return method.__get__(instance, owner)
