"""The cheapest way to cover demand, with a proven bound."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mincover.formats import read
    from mincover.model.errors import InputError
    from mincover.model.problem import Problem
    from mincover.model.result import Interrupted, Progress, Result
    from mincover.solving import solve

__all__ = ["InputError", "Interrupted", "Problem", "Progress", "Result", "read", "solve"]
__version__ = "0.1.0"

# Names load on first use, so that `mincover --help` does not wait for NumPy.
_HOMES = {
    "InputError": "model.errors",
    "Interrupted": "model.result",
    "Problem": "model.problem",
    "Progress": "model.result",
    "Result": "model.result",
    "read": "formats",
    "solve": "solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mincover' has no attribute {name!r}")
    return getattr(import_module(f"mincover.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
