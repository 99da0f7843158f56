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
        return bool(self.exclude) and any(matches(glob.rstrip("/"), name) for glob in self.exclude)

    def is_image(self, name: str) -> bool:
        return is_image_name(name) or (self.with_vectors and vector_format_for_name(name) is not None)

    def is_worth_a_mention(self, hidden: str) -> bool:
        """Whether a check would be expected to take a hidden file. macOS leaves a ._a.png beside a.png on some disks.

        >>> [Selection(with_vectors=True).is_worth_a_mention(name) for name in ("ui/.btn.png", "ui/._a.png", ".git")]
        [True, False, False]
        """
        is_apple_double = hidden.rpartition("/")[2].startswith("._")
        return self.with_vectors and self.is_image(hidden) and not is_apple_double and not self.excludes(hidden)


ALL_IMAGES = Selection()
