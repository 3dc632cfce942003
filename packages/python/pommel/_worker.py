"""Runs the library in a thread of its own, so that Ctrl-C is prompt even within MUMPS or METIS.

Work that was interrupted goes on until the library next looks at its flag. The next call waits for that.
"""

import atexit
import os
import signal
import sys
import threading
from concurrent.futures import Future
from typing import Callable, Optional, TypeVar

from . import _core

Result = TypeVar("Result")

# The library's solvers take turns anyway, and so share one flag.
_turn = threading.Lock()
_latest: Optional[threading.Event] = None


def _wait_for(event: Optional[threading.Event]) -> None:
    # The signal may reach another thread, which would not end an endless wait.
    while event is not None and not event.wait(0.1):
        pass


def run(work: Callable[[], Result]) -> Result:
    global _latest
    with _turn:
        _wait_for(_latest)
        _core.ask_for_interruption(False)
        if not _core.allows_threads() or threading.current_thread() is not threading.main_thread():
            return work()
        outcome: Future[Result] = Future()
        ended = threading.Event()

        def attend() -> None:
            try:
                if outcome.set_running_or_notify_cancel():
                    outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)
            finally:
                ended.set()

        try:
            _latest = ended
            threading.Thread(target=attend, name="pommel", daemon=True).start()
            _wait_for(ended)
        except BaseException:
            _core.ask_for_interruption(True)
            if outcome.cancel():
                ended.set()
            raise
        return outcome.result()


@atexit.register
def _leave() -> None:
    """MPI and Kokkos must not end under running work. After an uncaught Ctrl-C there is no need to wait."""
    try:
        if _latest is None or _latest.wait(0.5):
            return
        if getattr(sys, "last_type", None) is not KeyboardInterrupt:
            return _wait_for(_latest)
    except KeyboardInterrupt:
        pass
    sys.stdout.flush()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.kill(os.getpid(), signal.SIGINT)
