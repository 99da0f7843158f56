"""Score test images against reference images.

The public interface is the names in `__all__` and `iqa_cli.testing`. Every other module may change.

PYTEST_DONT_REWRITE: without this word, pytest warns every program that imports the package before it starts a run.
"""

import importlib
from typing import TYPE_CHECKING, Any

from iqa_cli.errors import InputError, UndefinedScore
from iqa_cli.version import VERSION as __version__

if TYPE_CHECKING:
    from iqa_cli.api import compare, score, summary
    from iqa_cli.metrics import Bounds, metric
else:
    _MODULE_OF = {
        "compare": "iqa_cli.api",
        "score": "iqa_cli.api",
        "summary": "iqa_cli.api",
        "Bounds": "iqa_cli.metrics",
        "metric": "iqa_cli.metrics",
    }

    def __getattr__(name: str) -> Any:
        """Import on first use, so that the command can prepare the process before NumPy loads."""
        if name == "testing":
            return importlib.import_module("iqa_cli.testing")
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_MODULE_OF[name]), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = ["Bounds", "InputError", "UndefinedScore", "__version__", "compare", "metric", "score", "summary"]
