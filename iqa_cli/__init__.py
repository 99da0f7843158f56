"""Score test images against reference images.

The public interface is the names in `__all__` and `iqa_cli.testing`. Every other module may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from iqa_cli.errors import InputError, UndefinedScore
from iqa_cli.version import VERSION as __version__

if TYPE_CHECKING:
    from iqa_cli.api import compare, score
    from iqa_cli.metrics import Bounds, metric
else:

    def __getattr__(name: str) -> Any:
        """Import on first use, so that the command can prepare the process before NumPy loads."""
        home = {"compare": "api", "score": "api", "Bounds": "metrics", "metric": "metrics"}.get(name)
        if home is None and name != "testing":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = importlib.import_module(f"{__name__}.{home or name}")
        globals()[name] = getattr(module, name) if home else module
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = ["Bounds", "InputError", "UndefinedScore", "__version__", "compare", "metric", "score"]
