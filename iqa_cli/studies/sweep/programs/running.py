"""Running a program in such a way that no process and no temporary file outlives the run, however it ends."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Self

from iqa_cli.errors import InputError
from iqa_cli.studies.sweep.programs.commands import Program
from iqa_cli.studies.sweep.programs.output_tail import OutputTail
from iqa_cli.studies.sweep.programs.process_tree import end_with_children

_ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT") if hasattr(signal, name)
]

_lock = threading.Lock()
"""Held while a run starts or ends, so that an interruption finds none half made."""
_running: set["_Run"] = set()
_stopped = threading.Event()


def run_program(program: Program, png: bytes, level: str, folder: str = "") -> bytes:
    """The file that a program makes of an image. It runs in `folder`, or else in the current one.

    Raises:
        InputError: It did not start, failed, took too long or wrote nothing. The error has no subject yet.
    """
    try:
        with _Run(program, png, level, folder) as run:
            return run.result()
    except OSError as error:
        remedy = f"check that {program.executable} runs by itself, and that the temporary folder has room"
        raise InputError(f"it could not be run ({error.strerror or error})", remedy) from None


@contextlib.contextmanager
def ending_programs() -> Iterator[None]:
    """End every run when the block is left, or before a signal has its usual effect. It is for the main thread.

    The threads cannot see to that themselves, since the process exits without waiting for them.
    """
    usual = {number: signal.getsignal(number) for number in _ENDING_SIGNALS}
    usual = {number: handler for number, handler in usual.items() if handler != signal.SIG_IGN}  # as under nohup

    def end_all() -> None:
        for number in usual:
            signal.signal(number, signal.SIG_IGN)  # A second Ctrl-C must not cut this short.
        with _lock:
            _stopped.set()
            for run in list(_running):
                run.end()
        for number, handler in usual.items():
            signal.signal(number, handler)

    def on_signal(number: int, _frame: object) -> None:
        end_all()
        signal.raise_signal(number)
        os._exit(128 + number)  # The first process of a container survives a signal that it does not handle.

    _stopped.clear()
    for number in usual:
        signal.signal(number, on_signal)
    try:
        yield
    finally:
        end_all()


class _Run:
    """A started program, with a private folder for {in}, {out} and its own temporary files."""

    def __init__(self, program: Program, png: bytes, level: str, folder: str) -> None:
        self._timeout = program.timeout
        with _lock, contextlib.ExitStack() as undo:
            if _stopped.is_set():
                raise InputError("the sweep has been stopped")
            private = undo.enter_context(tempfile.TemporaryDirectory(prefix="iqa-", ignore_cleanup_errors=True))
            source, self._out = Path(private, "in.png"), Path(private, f"out{program.extension}")
            source.write_bytes(png)
            self._process = subprocess.Popen(
                program.words({"in": str(source), "out": str(self._out), "level": level}),
                bufsize=0,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                cwd=folder or None,
                env=os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), private),
                start_new_session=True,
            )
            self._has_processes = True
            undo.callback(self._end_processes)
            assert self._process.stdout
            self._output = OutputTail(
                self._process.stdout, {str(source): "{in}", str(self._out): "{out}", private: "…"}
            )
            self._undo = undo.pop_all()
            _running.add(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with _lock:
            self.end()

    def result(self) -> bytes:
        """Wait for the program, but not for children that it leaves behind, and read its file."""
        try:
            code = self._process.wait(self._timeout)
        except subprocess.TimeoutExpired:
            code = None
        with _lock:
            self._end_processes()
        if code is None:
            raise self._failure(f"it was ended after the timeout of {self._timeout:g} s", "raise --timeout")
        if code < 0:
            raise self._failure(f"it was killed by signal {-code}", "try the command by itself")
        if code > 0:
            raise self._failure(f"it failed with exit code {code}", "check the command and its level")
        if not self._out.is_file():
            raise self._failure("it wrote no file at {out}", "check where the command has {out}")
        data = self._out.read_bytes()
        if not data:
            raise self._failure("it wrote an empty file", "check the command and its level")
        return data

    def end(self) -> None:
        """End the processes and remove the folder, unless that has been done. The caller holds the lock."""
        self._undo.close()
        _running.discard(self)

    def _end_processes(self) -> None:
        if self._has_processes:  # Once only, since their number may then be given to another.
            self._has_processes = False
            end_with_children(self._process)

    def _failure(self, cause: str, remedy: str) -> InputError:
        output = self._output.text()
        return InputError(f"{cause} (it printed: {output})" if output else cause, remedy)
