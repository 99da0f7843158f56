"""Which files of a folder take part in a run."""

from typing import NamedTuple

from iqa_cli.images.formats.registry import is_image_name, vector_format_for_name
from iqa_cli.pairing.globs import matches


class Selection(NamedTuple):
    """The globs of `--exclude`, and whether vector files count as images."""

    exclude: tuple[str, ...] = ()
    with_vectors: bool = False

    def excludes(self, name: str) -> bool:
        """Whether a file or a whole folder is left out, given its path inside the tree.

        >>> [Selection(("diffs/", "*-old.png")).excludes(name) for name in ("ui/diffs", "ui/a-old.png", "ui/a.png")]
        [True, True, False]
        """
        return any(matches(glob.rstrip("/"), name) for glob in self.exclude)

    def is_image(self, name: str) -> bool:
        return is_image_name(name) or (self.with_vectors and vector_format_for_name(name) is not None)


ALL_IMAGES = Selection()
