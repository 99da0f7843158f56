"""A reference image, decoded and converted once for all of its tests."""

from iqa_cli.images import ImageFile, Picture
from iqa_cli.parallel import OnceCache
from iqa_cli.settings.options import Settings


class Reference:
    """A reference image and whatever has been made from it. Nothing is read until it is asked for.

    Attributes:
        reused: Whether more than one test image is scored against it.
        cache: Results that depend on the reference alone.
    """

    def __init__(self, path: str, reused: bool = False) -> None:
        self.path = path
        self.reused = reused
        self.cache = OnceCache()
        self.pixel_count = 0

    @classmethod
    def of(cls, file: ImageFile) -> "Reference":
        """The reference in a file that has been read already, since a pipe cannot be read again."""
        reference = cls(file.path)
        reference.cache.get(("file", file.options), lambda: file)
        return reference

    def file(self, settings: Settings) -> ImageFile:
        file = self.cache.get(("file", settings.read), lambda: settings.open(self.path))
        self.pixel_count = file.pixel_count
        return file

    def picture(self, settings: Settings) -> Picture:
        picture = self.cache.get(("picture", settings.read), lambda: self.file(settings).decode())
        if not self.reused:  # No other test file will be compared with its bytes.
            self.cache.forget(("file", settings.read))
        return picture
