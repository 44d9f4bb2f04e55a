"""Parts of a model that are imported only when a command asks for them."""

import importlib
from typing import Any


class _Beside:
    def __init__(self, module: str, name: str) -> None:
        self._module, self._name = module, name

    def __set_name__(self, owner: type, attribute: str) -> None:
        self._package = owner.__module__.rpartition(".")[0]

    def __get__(self, instance: object, owner: type) -> Any:
        return getattr(importlib.import_module(f"{self._package}.{self._module}"), self._name)


def beside(module: str, name: str) -> Any:
    """A class attribute that is ``name`` in a module of the class's own folder."""
    return _Beside(module, name)
