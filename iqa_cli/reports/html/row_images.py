"""A row's images, read again for the page."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images import Picture
from iqa_cli.images.contents import Animation, BytesOnly, Content, as_animation, open_content
from iqa_cli.images.regions import Region
from iqa_cli.pairing import is_colour
from iqa_cli.parallel import reserve_pixels
from iqa_cli.reports.html.layers import Layer, exact, exact_heat, small_heat, thumbnail, whole
from iqa_cli.reports.html.sizes import divergence
from iqa_cli.reports.maps.aligned_pair import in_8_bits, require_rereadable
from iqa_cli.reports.maps.survey import Survey, is_fully_scored, load_survey
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings
from iqa_cli.wording import size

Layers = dict[str, Layer]
"""By what they show: "reference", "test", or the name of a kind of heat map."""


@dataclass
class RowImages:
    """A row's images in 8 bits, and the areas that changed. A pair that was scored has a survey.

    Attributes:
        captions: What to say of each side besides its path.
    """

    by_side: dict[str, Array]
    survey: Survey | None = None
    areas: list[Region] = field(default_factory=list)
    captions: dict[str, str] = field(default_factory=dict)
    remark: str = ""

    @classmethod
    def of(cls, survey: Survey) -> "RowImages":
        aligned = survey.aligned
        reference = aligned.shown(aligned.x)
        test = aligned.shown(aligned.y) if aligned.changed.any() else reference
        return cls({"reference": reference, "test": test}, survey, survey.areas, remark=" ".join(_remarks(survey)))

    @property
    def shape(self) -> tuple[int, int]:
        """Of the least box that holds every image."""
        images = self.by_side.values()
        return max(image.shape[0] for image in images), max(image.shape[1] for image in images)

    @property
    def places(self) -> list[Region]:
        """The areas as `--ignore` takes them."""
        return list(map(self.survey.aligned.before_crop, self.areas)) if self.survey else self.areas

    def thumbnails(self, side: int) -> Layers:
        # Where nothing changed, both sides are one array, which is encoded once.
        distinct = {id(image): image for image in self.by_side.values()}
        made = {key: thumbnail(image, side) for key, image in distinct.items()}
        layers = {name: made[id(image)] for name, image in self.by_side.items()}
        if self.survey:
            layers[self.survey.lead.name] = small_heat(self.survey.lead_levels, side // 2)
        return layers

    def exact_layers(self, window: Region) -> Layers:
        """A window may lie wholly outside the smaller of two images, which then has no layer."""
        layers = {name: exact(image, window) for name, image in self.by_side.items() if image[window.slices].size}
        if self.survey:
            for kind in self.survey.kinds:
                layers[kind.name] = exact_heat(self.survey.levels(kind, window), window)
        return layers

    def window(self, width: int, height: int) -> Region:
        """At most so many pixels around the first area, or else from the top left corner."""
        full = whole(self.shape)
        width, height = min(width, full.width), min(height, full.height)
        if not self.areas:
            return Region(0, 0, width, height)
        area = self.areas[0]
        if area.width <= width and area.height <= height:
            down, across = area.height // 2, area.width // 2
        elif self.survey:  # Its centre may not have changed at all, so take its peak.
            down, across = divmod(int(np.argmax(self.survey.lead_levels[area.slices])), area.width)
        else:
            down, across = 0, 0
        left = area.x + across - width // 2
        top = area.y + down - height // 2
        return Region(max(min(left, full.width - width), 0), max(min(top, full.height - height), 0), width, height)


@contextlib.contextmanager
def load_images(row: Row, reference: Reference, comparison: Comparison) -> Iterator[RowImages]:
    """A scored pair as it was scored, and of any other row whichever files can be read, as they are."""
    if is_fully_scored(row, comparison):
        with load_survey(row, reference, comparison) as survey:
            yield RowImages.of(survey)
        return
    settings = comparison.settings.for_pair(row.pair)
    contents = _readable_contents(row, settings, stills_only=comparison.scorer is None)
    files = {side: as_animation(content) for side, content in contents.items() if not isinstance(content, BytesOnly)}
    with reserve_pixels(sum(file.frames.pixel_count for file in files.values())):
        pictures = _decoded(files, row.frame or 0)
        images = RowImages({side: in_8_bits(picture) for side, picture in pictures.items()})
        sizes = {side: size(picture.shape) for side, picture in pictures.items()}
        if len(files) < len(contents):
            images.remark = "A file that is compared by its bytes has no picture here."
        elif row.status == "failed" and len(set(sizes.values())) == 2:
            images.areas, images.remark = divergence(pictures["reference"], pictures["test"], settings)
            images.captions = sizes
        yield images


def _readable_contents(row: Row, settings: Settings, stills_only: bool) -> dict[str, Content]:
    """By side, the files that the run could open. Plain scoring refuses all but still images."""
    contents: dict[str, Content] = {}
    for side, path in {"reference": row.pair.reference, "test": row.pair.test}.items():
        with contextlib.suppress(InputError):
            require_rereadable(path)
            if path and not is_colour(path):
                contents[side] = settings.open(path) if stills_only else open_content(path, settings.read)
    return contents


def _decoded(files: Mapping[str, Animation], index: int) -> dict[str, Picture]:
    """One frame of each file that has it. A still image is its own first frame."""
    pictures = {}
    for side, file in files.items():
        with contextlib.suppress(InputError):
            if (picture := file.picture(index)) is not None:
                pictures[side] = picture
    return pictures


def _remarks(survey: Survey) -> Iterator[str]:
    aligned = survey.aligned
    if not survey.areas:
        yield _why_nothing_is_outlined(survey)
    if aligned.ignored is not None:
        yield "Striped regions are ignored."
    if aligned.is_padded:
        yield "Black and white fill the area that one image lacks."
    if aligned.x.pixels.dtype != np.uint8 or aligned.y.pixels.dtype != np.uint8:
        yield _remark_on_depth(aligned.settings)
    if aligned.x.limits != (0, 255) or aligned.y.limits != (0, 255):
        yield "Shown clipped to sRGB; the scores and heat maps are not."


def _remark_on_depth(settings: Settings) -> str:
    rounding = []
    if any(choice.name == "spot" and choice.is_built_in for choice in settings.metrics):
        rounding.append("spot")
    if any(column.mode == "y8" for column in settings.columns):
        rounding.append("the mode y8")
    exception = f", except for {' and '.join(rounding)}" if rounding else ""
    return f"Shown in 8 bits; the scores and heat maps use every bit{exception}."


def _why_nothing_is_outlined(survey: Survey) -> str:
    if survey.lead.name in survey.metric_maps and survey.aligned.changed.any():
        limit = " above its limit" if survey.is_by_metric else ""
        return f"Pixels differ, but {survey.lead.name} finds no change{limit}."
    jnd = survey.aligned.settings.jnd
    return f"No pixel differs by ΔE {jnd:g} or more." if jnd else "No pixel differs."
