"""Ending a process together with those that it started."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path


def end_with_children(process: subprocess.Popen[bytes]) -> None:
    """Kill what is left of a process that was started in a session of its own. It may have exited already."""
    if sys.platform == "win32":
        if process.poll() is None:
            with contextlib.suppress(OSError):
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
            process.kill()
    else:
        members = _members_on_linux(process.pid)  # First, since a killed parent no longer lists its children.
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
        for member in members:
            with contextlib.suppress(OSError):
                os.kill(member, signal.SIGKILL)
    process.wait()


def _members_on_linux(session: int) -> list[int]:
    """A session's processes and their descendants. Some, such as `timeout`, leave their parent's process group."""
    members: list[int] = []
    if sys.platform == "linux" and os.path.isdir("/proc"):
        for name in filter(str.isdigit, os.listdir("/proc")):
            with contextlib.suppress(OSError):
                if os.getsid(int(name)) == session:
                    members.append(int(name))
    for member in members:  # The list grows as it is read.
        members += [child for child in _children(member) if child not in members]
    return members


def _children(parent: int) -> list[int]:
    try:
        return [
            int(word) for file in Path(f"/proc/{parent}/task").glob("*/children") for word in file.read_text().split()
        ]
    except OSError:
        return []
