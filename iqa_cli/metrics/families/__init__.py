"""One module per family of metrics. A new file here needs no edit anywhere else."""

import importlib
import os

for _file in sorted(os.listdir(os.path.dirname(__file__))):
    if _file.endswith(".py") and not _file.startswith(("_", ".")):
        importlib.import_module(f"{__name__}.{_file.removesuffix('.py')}")
