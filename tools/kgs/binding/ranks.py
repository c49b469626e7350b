"""The ranks of a solver. What one refuses they all refuse, so that none waits for another."""

import ctypes
import io
import os
import sys
from collections.abc import Callable
from contextlib import nullcontext, redirect_stderr
from typing import Any, TypeVar

from kgs.errors import InputError, RunError, warn

Value = TypeVar("Value")


class Ranks:
    """Those of an mpi4py communicator, or with None this process alone."""

    def __init__(self, comm: Any) -> None:
        mpi = sys.modules.get("mpi4py.MPI")  # whoever holds a communicator has imported it
        if comm is not None and not (mpi and isinstance(comm, mpi.Intracomm) and comm):
            raise InputError("comm must be a communicator of mpi4py that holds this rank, such as "
                             "MPI.COMM_WORLD")
        self._comm: Any = comm
        self._mpi = mpi
        self._check_alive()
        self.count = 1 if comm is None else int(comm.size)
        self.is_first = comm is None or comm.rank == 0
        self._process = os.getpid()

    def check_process(self) -> None:
        if self.count > 1 and os.getpid() != self._process:
            raise RunError("a forked process is no rank, so it cannot use a solver on several")

    def fortran_handle(self) -> ctypes.c_int | None:
        return None if self._comm is None else ctypes.c_int(self._comm.py2f())

    def each(self, make: Callable[[], Value]) -> Value:
        """Collective. What `make` gives on this rank, unless it raises InputError on any."""
        if self._comm is None:
            return make()
        try:
            value, refusal = make(), ""
        except InputError as error:
            refusal = str(error)
        if first := next(filter(None, self._gather(refusal)), ""):
            raise InputError(first)
        return value

    def same(self, what: str, make: Callable[[], Value]) -> Value:
        """Collective. As `each`, for a value that every rank must give alike."""
        value = self.each(make)
        if self._comm is not None and len(set(self._gather(repr(value)))) > 1:
            raise InputError(f"the ranks gave different {what}; give the same on each")
        return value

    def from_first(self, make: Callable[[], Value]) -> Value:
        """Collective. As `each`, for a value that rank 0 makes for all."""
        if self._comm is None:
            return make()
        value: Value = self._comm.bcast(self.each(lambda: make() if self.is_first else None))
        return value

    def warn(self, message: str) -> None:
        """Every rank can catch it, or make it an error, and only rank 0 prints it."""
        with nullcontext() if self.is_first else redirect_stderr(io.StringIO()):
            warn(message)

    def _gather(self, text: str) -> list[str]:
        self._check_alive()
        return list(self._comm.allgather(text))

    def _check_alive(self) -> None:
        """MPI would abort the process."""
        if self._comm is None or self._mpi is None:
            return
        if not self._comm or not self._mpi.Is_initialized() or self._mpi.Is_finalized():
            raise InputError("comm was freed, or MPI is not running")
