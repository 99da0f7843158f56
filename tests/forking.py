"""Running the `iqa` command without paying each time for its imports, which are most of a short run.

A server imports everything once, and forks for each command. The fork takes the caller's arguments, environment, folder
and pipes, and runs the installed script. IQA_TEST_FORK=0 starts every command as an ordinary process instead.
"""

import atexit
import gc
import importlib
import os
import pkgutil
import runpy
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection

TIMEOUT = 600
TEXT = {"encoding": "utf-8", "errors": "surrogateescape"}

# On macOS, some system libraries do not survive a fork.
FORKING = sys.platform == "linux" and os.environ.get("IQA_TEST_FORK") != "0"

LIBRARIES = [
    *("PIL.Image", "imageio.v3", "skimage.color.colorconv", "threadpoolctl", "tifffile"),
    *("jinja2", "openpyxl", "pandas", "rich.console", "rich.progress"),
    *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_svg", "matplotlib.figure", "matplotlib.style"),
    *("scipy.fft", "scipy.io", "scipy.ndimage", "scipy.stats"),
]

# Any other variable might be read during the imports, as IQA_KERNELS is, so a command that changes one is not forked.
READ_AFTER_IMPORTS = {
    *("COLUMNS", "FORCE_COLOR", "NO_COLOR", "PATH", "PYTEST_CURRENT_TEST", "TMPDIR"),
    *("HF_ENDPOINT", "IQA_WEIGHTS", "IQA_WEIGHTS_MIRROR", "TORCH_HOME", "no_proxy"),
    "KMP_DUPLICATE_LIB_OK",  # Importing threadpoolctl sets it.
}


def run_plainly(command, cwd, environment, input):
    return subprocess.run(command, cwd=cwd, env=environment, input=input, capture_output=True, timeout=TIMEOUT, **TEXT)


class Launcher:
    """Runs commands one at a time, in a fork if that makes no difference to them."""

    def __init__(self, usual_environment):
        self.usual_environment = usual_environment
        self.servers = deque()

    def run(self, command, cwd, environment, input):
        differences = environment.items() ^ self.usual_environment.items()
        changed = {name for name, value in differences if value}  # An empty variable counts as an unset one.
        if not FORKING or not changed <= READ_AFTER_IMPORTS:
            return run_plainly(command, cwd, environment, input)
        # Forks share their server's hash seed. Two servers take turns, so an output that depends on it still varies.
        if not self.servers:
            self.servers.extend(Server(self.usual_environment) for _ in range(2))
        self.servers.rotate()
        return self.servers[0].run(command, cwd, environment, input)

    def close(self):
        for server in self.servers:
            server.close()


class Server:
    """The caller's side of a server, which is this file run as a script."""

    def __init__(self, environment):
        self.socket, theirs = socket.socketpair()
        self.messages = Connection(os.dup(self.socket.fileno()))
        # Python sets up its standard streams for what they are at the start, so these are pipes like those of a fork.
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with theirs:
            command = sys.executable, "-P", __file__, str(theirs.fileno())
            self.process = subprocess.Popen(command, env=environment, pass_fds=[theirs.fileno()], **pipes, **TEXT)

    def run(self, command, cwd, environment, input):
        (stdin, to_stdin), (from_stdout, stdout), (from_stderr, stderr) = os.pipe(), os.pipe(), os.pipe()
        socket.send_fds(self.socket, [b"."], [stdin, stdout, stderr])
        self.messages.send((command, os.path.abspath(cwd), environment))
        for descriptor in (stdin, stdout, stderr):
            os.close(descriptor)
        with ThreadPoolExecutor() as threads:
            reading = threads.map(_read, (from_stdout, from_stderr))
            _write(to_stdin, input)
            out, err = reading
        try:
            code = self.messages.recv()
        except (EOFError, ConnectionError):
            raise RuntimeError(f"the server of forks has stopped:\n{self.process.stderr.read()}") from None
        if code == -signal.SIGALRM:
            raise subprocess.TimeoutExpired(command, TIMEOUT, out, err)
        return subprocess.CompletedProcess(command, code, out, err)

    def close(self):
        self.messages.close()
        self.socket.close()
        self.process.kill()
        self.process.communicate()


def _write(descriptor, text):
    with suppress(BrokenPipeError), open(descriptor, "w", **TEXT) as pipe:
        pipe.write(text)


def _read(descriptor):
    with open(descriptor, **TEXT) as pipe:
        return pipe.read()


def _import_everything():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The command does the same before it imports NumPy.
    gc.disable()
    for name in LIBRARIES:
        importlib.import_module(name)
    sys.modules["PIL.Image"].init()
    for module in pkgutil.walk_packages(importlib.import_module("iqa_cli").__path__, "iqa_cli."):
        if not module.name.startswith(("iqa_cli.kernels._loops", "iqa_cli.pytest_plugin")):
            importlib.import_module(module.name)
    gc.freeze()  # A collection in a fork would touch these objects, and so copy their pages.
    gc.enable()


def _serve(descriptor):
    """Fork for each request, and answer with the exit code. Only a fork returns, with its request."""
    with socket.socket(fileno=descriptor) as caller, Connection(os.dup(descriptor)) as messages:
        while pipes := socket.recv_fds(caller, 1, 3)[1]:
            request = messages.recv()
            fork = os.fork()
            for standard, pipe in enumerate(pipes):
                if fork == 0:
                    os.dup2(pipe, standard)
                os.close(pipe)
            if fork == 0:
                return request
            messages.send(os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1]))
    sys.exit()


def _become(command, cwd, environment):
    """Turn this fork into the command's process."""
    signal.alarm(TIMEOUT)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None  # It is read from TMPDIR again.
    sys.argv = command
    try:
        runpy.run_path(command[0], run_name="__main__")
    except SystemExit as stop:
        # Python's own exit also takes the modules apart, which would take longer than most commands.
        threading._shutdown()
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(stop.code or 0)


if __name__ == "__main__":
    _import_everything()
    _become(*_serve(int(sys.argv[1])))
