"""Limits on the time and size of a computation."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ousv_sym._errors import InputError


class OverBudget(InputError):
    """A computation passed a stated limit. A prover falls back; elsewhere the user sees it."""


@contextmanager
def time_limit(seconds: float, task: str) -> Iterator[None]:
    """Raise OverBudget if the block runs longer than ``seconds``. Limits may nest.

    SymPy has no time-outs, and signals serve neither threads nor Windows, so a timer raises
    the exception in the working thread.
    """

    class Expired(BaseException):  # not an Exception, which library code might swallow
        pass

    worker = ctypes.c_ulong(threading.get_ident())
    running = threading.Lock()

    def interrupt() -> None:
        if running.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(Expired))

    timer = threading.Timer(seconds, interrupt)
    timer.daemon = True
    try:
        try:
            timer.start()
            yield
        finally:
            timer.cancel()
            if not running.acquire(blocking=False):
                timer.join()  # it has fired: let the exception arrive here, not in the caller
    except Expired:
        raise OverBudget(f"{task} took longer than the limit of {seconds:g} s") from None
