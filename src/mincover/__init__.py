"""The cheapest way to cover demand, with a proven bound."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mincover.batching import run as batch
    from mincover.formats import read
    from mincover.model.errors import InputError
    from mincover.model.problem import Problem
    from mincover.model.result import Interrupted, Progress, Result
    from mincover.solving import solve

__all__ = ["InputError", "Interrupted", "Problem", "Progress", "Result", "batch", "read", "solve"]
__version__ = "0.1.0"

# Names load on first use, so that `mincover --help` does not wait for NumPy.
_HOMES = {
    "InputError": "model.errors:InputError",
    "Interrupted": "model.result:Interrupted",
    "Problem": "model.problem:Problem",
    "Progress": "model.result:Progress",
    "Result": "model.result:Result",
    "batch": "batching:run",
    "read": "formats:read",
    "solve": "solving:solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mincover' has no attribute {name!r}")
    module, attribute = _HOMES[name].split(":")
    return getattr(import_module(f"mincover.{module}"), attribute)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
