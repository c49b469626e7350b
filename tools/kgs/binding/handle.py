"""A solver of libkgs: calls to it, their warnings, and an advance that Python can interrupt."""

import ctypes
import time
import weakref
from collections.abc import Callable
from typing import Any

from kgs.binding import library
from kgs.binding.ranks import Ranks
from kgs.errors import InputError
from kgs.progress import Progress, show_duration

_SECONDS_IN_C = 0.1  # before Python runs its signal handlers and shows progress


class Handle:
    def __init__(self, ranks: Ranks) -> None:
        """Still empty; `address` is for the function that makes the solver."""
        self.ranks, self.address = ranks, ctypes.c_void_p()
        self._is_advancing = False
        weakref.finalize(self, library.destroy, self.address).atexit = False

    def create(self, words: list[str]) -> None:
        with library.turn():
            library.call("kgs_binding_create", self.ranks.fortran_handle(),
                         library.word_list(words), self.address)
            self._pass_on_warnings()

    def ask(self, name: str, *arguments: object) -> Any:
        """Calls a function that involves no other rank."""
        with library.turn():
            if not self.address:
                raise InputError("this solver is closed")
            self.ranks.check_process()
            return library.call(name, self.address, *arguments)

    def read(self, name: str, *arguments: object) -> None:
        """Collective. Calls a function that keeps the state, and passes its warnings on."""
        with library.turn():
            try:
                self.ask(name, *arguments)
            finally:
                self.ask("kgs_binding_share_warnings")
                self._pass_on_warnings()

    def change(self, name: str, *arguments: object) -> None:
        """Collective. The same for one that does not."""
        with library.turn():
            self._check_at_rest()
            self.read(name, *arguments)

    def close(self) -> None:
        with library.turn():
            self._check_at_rest()
            library.destroy(self.address)

    def advance(self, advance: library.Advance, line: Progress,
                each_step: Callable[[], object] | None) -> None:
        """Collective. What is raised on one rank ends it on all, and the others are interrupted."""
        advance.seconds = 0 if each_step else _SECONDS_IN_C
        with library.turn():
            self._check_at_rest()
            try:
                self._is_advancing = True
                cause = self._advance(advance, line, each_step)
            finally:
                self._is_advancing = False
                line.clear()
                self._pass_on_warnings()
        if advance.stop:
            raise cause or KeyboardInterrupt

    def _advance(self, advance: library.Advance, line: Progress,
                 each_step: Callable[[], object] | None) -> BaseException | None:
        started, cause = time.monotonic(), None
        while not advance.has_ended:
            try:
                self.ask("kgs_binding_advance", advance)
                if not advance.has_ended:
                    self._pass_on_warnings(line)
                    self._show(line, advance.share, time.monotonic() - started)
                    if each_step:
                        each_step()
            except BaseException as error:
                if advance.has_ended or (advance.stop and isinstance(error, Exception)):
                    raise
                cause, advance.stop = error, True
        return cause

    def _show(self, line: Progress, share: float, seconds: float) -> None:
        if self.ranks.is_first and 0 < share < 1 and line.is_due():
            line.show(share, f"step {self.ask('kgs_solver_stepping').steps}  "
                             f"t = {self.ask('kgs_solver_time'):.6g}  "
                             f"{show_duration(seconds * (1 - share) / share)} left")

    def _check_at_rest(self) -> None:
        if self._is_advancing:
            raise InputError("this solver is advancing, and can only be read until it has ended")

    def _pass_on_warnings(self, line: Progress | None = None) -> None:
        for message in library.take_warnings():
            if line:
                line.clear()
            self.ranks.warn(message)
