"""The kernels that turn the inflated rows of a PNG file into pixels.

Their twins only define them. Where the C was not built, `native` is None and libpng, which is far quicker than the
twins, reads every file.
"""

from iqa_cli.kernels.choice import compiled
from iqa_cli.kernels.png.native import Native

native = compiled(Native)
