"""Fits the engine into the process: its threads, its forks, its MPI and its end."""

import atexit
import os
import sys
import threading
from typing import Protocol

from .errors import InputError

# Ranks are the parallelism. deal.II reads this as it is loaded, and no later program should.
_limits_threads = "DEAL_II_NUM_THREADS" not in os.environ
os.environ.setdefault("DEAL_II_NUM_THREADS", "1")
from . import _engine  # noqa: E402

if _limits_threads:
    del os.environ["DEAL_II_NUM_THREADS"]

engine = _engine
#: The engine is not made for threads, so they take turns.
turn = threading.Lock()


class Communicator(Protocol):
    """A communicator of mpi4py, which Argil does not itself need."""

    def py2f(self) -> int: ...


def handle_of(comm: Communicator) -> int:
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Intracomm) or comm == mpi.COMM_NULL:
        raise InputError(f"comm = {comm!r} is no communicator that this rank can solve in. Give "
                         "one of mpi4py's, such as MPI.COMM_SELF or a result of Split.")
    if not engine.mpi_has_started() or mpi.Is_finalized():
        raise InputError("comm belongs to an MPI that is not running, or that Argil was not built "
                         "with. Start it, and use an mpi4py that was built with Argil's MPI.")
    handle: int = comm.py2f()
    return handle


def _enter_child() -> None:
    # The thread whose turn it was does not exist here.
    global turn
    turn = threading.Lock()
    engine.after_fork(True)


def _finish() -> None:
    # A thread that Python leaves behind may still be solving.
    is_idle = turn.acquire(blocking=False)
    engine.finish(is_idle)
    if is_idle:
        turn.release()


os.register_at_fork(before=engine.before_fork, after_in_parent=lambda: engine.after_fork(False),
                    after_in_child=_enter_child)
atexit.register(_finish)
