"""Workers on a dask.distributed cluster whose machines see the same paths."""

import contextlib
import itertools
import logging
import os
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.plugins import LOADED_FILES, using_plugins
from iqa_cli.parallel import ThreadPool
from iqa_cli.runs.reference_cache import Item, ReferenceCache
from iqa_cli.scoring.reference import Reference
from iqa_cli.version import VERSION
from iqa_cli.weights.store import require_backbones
from iqa_cli.wording import describe_exception

if TYPE_CHECKING:
    from distributed import Client, Future, Worker

R = TypeVar("R")

CONNECT_SECONDS = 10
WORKER_SECONDS = 60
"""How long a cluster may have no worker at all before the run stops."""

LARGEST_BATCH = 32
BATCHES_PER_THREAD = 4

# A worker can evaluate this whether or not it has iqa, and whichever version it has.
_ASK_VERSION = "__import__('iqa_cli.version').version.VERSION"


@contextlib.contextmanager
def connect(address: str, backbones: Sequence[str] = ()) -> Iterator["Cluster"]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs the dask extra", "run `pip install '.[dask]'` in a clone of iqa") from None

    logging.disable()  # Dask logs tracebacks on many loggers, and every failure also arrives as an exception.
    warnings.filterwarnings("ignore", module="distributed")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler there ({str(error).splitlines()[0]})",
            "start one with `dask scheduler`, and give the address that it prints",
            subject=address,
        ) from None
    try:
        yield Cluster(client, address, backbones)
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=CONNECT_SECONDS)


class Cluster:
    """Sends runs of consecutive items to the workers. Dask runs a dead worker's batches again elsewhere."""

    def __init__(self, client: "Client", address: str, backbones: Sequence[str]) -> None:
        self._client = client
        self._address = address
        self._backbones = backbones
        with self._cluster_errors():
            self._wait_for_a_worker()
            for worker, version in client.run(eval, _ASK_VERSION, {}, on_error="return").items():
                _require_version(worker, version if isinstance(version, str) else None, VERSION)
            if backbones:
                client.run(_require_weights, backbones)

    def map(self, function: Callable[[Item, Reference], R], items: Sequence[Item]) -> Iterator[R]:
        with self._cluster_errors():
            threads = self._threads()
            size = max(1, min(LARGEST_BATCH, len(items) // max(1, BATCHES_PER_THREAD * threads)))
            futures = (self._submit(function, batch) for batch in batches(items, size))
            running: deque[Future[list[R]]] = deque()
            for turn in itertools.count(1):
                if turn % (threads + 1) == 0:  # Workers may have joined.
                    threads = self._threads()
                room = BATCHES_PER_THREAD * max(threads, 1) - len(running)
                running.extend(itertools.islice(futures, max(room, 0)))
                if not running:
                    return
                yield from self._result(running.popleft())

    def _submit(self, function: Callable[[Item, Reference], R], batch: list[Item]) -> "Future[list[R]]":
        paths = {path for item in batch for path in (item.reference, getattr(item, "test", ""))}
        files = [os.path.abspath(path) for path in paths if os.path.isfile(path)]
        return self._client.submit(_Batch(function, batch, files, self._backbones).run, pure=False)

    def _result(self, future: "Future[list[R]]") -> list[R]:
        while True:
            try:
                return future.result(timeout=CONNECT_SECONDS)
            except TimeoutError:
                self._wait_for_a_worker()

    def _threads(self) -> int:
        return sum(self._client.nthreads().values())

    def _wait_for_a_worker(self) -> None:
        deadline = time.monotonic() + WORKER_SECONDS
        while not self._threads():
            if time.monotonic() > deadline:
                remedy = f"run `dask worker {self._address}`"
                raise InputError("the cluster has no workers", remedy, subject=self._address)
            time.sleep(0.2)

    @contextlib.contextmanager
    def _cluster_errors(self) -> Iterator[None]:
        """Turn whatever Dask raises into one line."""
        from distributed import KilledWorker

        try:
            yield
        except InputError:
            raise
        except KilledWorker:
            cause = "the same images killed several workers"
            raise InputError(cause, "give them more memory", subject=self._address) from None
        except Exception as error:
            cause = describe_exception(error)[:200]
            remedy = "check that the scheduler is running, and that every worker has this version of iqa"
            raise InputError(f"the cluster failed ({cause})", remedy, subject=self._address) from None


def batches(items: Sequence[Item], size: int) -> Iterator[list[Item]]:
    """Runs of at most `size` consecutive items, cut between references unless one has more tests than that."""
    batch: list[Item] = []
    for _, sharing in itertools.groupby(items, lambda item: item.reference):
        while run := list(itertools.islice(sharing, size)):
            if len(batch) + len(run) > size:
                yield batch
                batch = []
            batch += run
    if batch:
        yield batch


class _Batch:
    """Items, and all that a worker needs for them, even one that joined a moment ago."""

    def __init__(
        self, function: Callable[[Any, Reference], Any], items: list[Any], files: list[str], backbones: Sequence[str]
    ) -> None:
        self.function = function
        self.items = items
        self.files = files
        self.backbones = backbones
        self.plugins = dict(LOADED_FILES)
        self.version = VERSION

    def run(self) -> list[Any]:
        from distributed import get_worker

        worker = get_worker()
        _require_version(worker.address, VERSION, self.version)
        _require_weights(self.backbones, worker)
        if unseen := sorted(path for path in self.files if not os.path.exists(path)):
            cause = f"the worker {worker.address} cannot see this file"
            raise InputError(cause, "mount it there at the same path", subject=unseen[0])
        references = ReferenceCache(self.items)
        results = []
        for item in self.items:
            with using_plugins(self.plugins), references.lend(item.reference) as reference:
                results.append(_WORKER_POOL.run(self.function, item, reference))
        return results


_WORKER_POOL = ThreadPool(jobs=1)
"""Dask's threads count as members of this pool, which starts none itself, so that they share one bound on pixels."""


def _require_version(worker: str, theirs: str | None, ours: str) -> None:
    if theirs != ours:
        has = f"iqa {theirs}" if theirs else "no iqa"
        raise InputError(f"the worker {worker} has {has}, but this is version {ours}", "install the same version there")


def _require_weights(backbones: Sequence[str], dask_worker: "Worker") -> None:
    """This runs on a worker, which Dask passes to a parameter of that name."""
    try:
        require_backbones(backbones)
    except InputError as error:
        raise error.about(f"the worker {dask_worker.address}") from None
