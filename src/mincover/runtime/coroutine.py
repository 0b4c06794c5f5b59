"""A function that can pause anywhere, even inside a callback from HiGHS, as it has a thread of its own."""

import threading
from collections.abc import Callable


class Coroutine:
    """Either the caller of `resume` runs, or the function does: never both."""

    def __init__(self, function: Callable[[], object]) -> None:
        self.ended = self.cancelled = False
        self._function = function
        self._failure: BaseException | None = None
        self._inside, self._outside = threading.Semaphore(0), threading.Semaphore(0)
        self._thread: threading.Thread | None = None

    def resume(self) -> None:
        """Run the function until it pauses or ends."""
        if self._thread is None:
            self._thread = threading.Thread(target=self._run, name="mincover", daemon=True)
            self._thread.start()
        else:
            self._inside.release()
        self._outside.acquire()
        if self._failure:
            raise self._failure

    def pause(self) -> None:
        """The function calls this. It must end soon if it then finds itself `cancelled`."""
        if not self.cancelled:
            self._outside.release()
            self._inside.acquire()

    def cancel(self) -> None:
        """Let a paused function run to its end."""
        self.cancelled = True
        if self._thread and not self.ended:
            self.resume()

    def _run(self) -> None:
        try:
            self._function()
        except BaseException as failure:
            self._failure = failure
        finally:
            self.ended = True
            self._outside.release()
