"""Scenarios on a Dask cluster. The scheduler hands the work of a lost worker to another."""

import warnings
from collections import deque
from collections.abc import Generator
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from mincover.batching.job import Answer, Scenario, answer, failure, pack
from mincover.model.errors import InputError

CONNECT_SECONDS = 10
POLL = 0.2  # Seconds between looks at the connection and at the number of workers.
BACKLOG = 2  # Jobs sent for each worker thread: none idles, and the files are not all in memory at once.


def answers(scenarios: list[Scenario], address: str) -> Generator[tuple[Scenario, Answer], None, None]:
    """Yield each scenario's answer as it comes. Closing the generator withdraws the jobs not yet begun."""
    if not scenarios:
        return
    waiting = deque(scenarios)
    sent: dict[Any, Scenario] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    with closing(_connect(address)) as client:
        while waiting or sent:
            room = BACKLOG * max(_threads(client, address), 1)
            while waiting and len(sent) < room:
                scenario = waiting.popleft()
                try:
                    future = _submit(client, scenario)
                except InputError as error:
                    yield scenario, failure(error)
                else:
                    sent[future] = scenario
                    future.add_done_callback(finished.put)
            with suppress(Empty):
                future = finished.get(timeout=POLL)
                yield sent.pop(future), _collected(future, address)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install mincover with its extra, cluster.") from None
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("The scheduler's address is blank. Give one such as tcp://127.0.0.1:8786.")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {str(error).rstrip('.')}.") from None


def _threads(client: Any, address: str) -> int:
    if client.status != "running":
        raise _lost(address)
    try:
        return sum(client.nthreads().values())
    except (OSError, CancelledError, AttributeError):  # The client drops its scheduler on reconnecting.
        raise _lost(address) from None


def _submit(client: Any, scenario: Scenario) -> Any:
    """The files go inside the task: scattered data would be lost with the worker that holds it."""
    task = partial(answer, pack(scenario), threads=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(task, pure=False)


def _collected(future: Any, address: str) -> Answer:
    from distributed import KilledWorker

    try:
        return future.result()
    except (CancelledError, OSError):
        raise _lost(address) from None
    except KilledWorker:
        return failure("Each worker that tried it died.")
    except Exception as error:
        return failure(error)


def _lost(address: str) -> InputError:
    return InputError(f"The scheduler at {address} was lost. Run again to solve the scenarios that are left.")
