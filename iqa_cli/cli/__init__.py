"""The `iqa` command: one Click command per file; flags in, exit code out."""

import gc
import os


def run() -> None:
    """Start the program. Most of a short run is imports, so they are made as cheap as they can be."""
    # BLAS would start a thread per core as NumPy loads, and they would only compete with ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)

    from iqa_cli.cli.main import main

    raise SystemExit(main())
