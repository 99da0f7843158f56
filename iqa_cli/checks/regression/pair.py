"""Checking a pair of files, whatever they hold. Threads and a cluster's workers run this same function."""

from iqa_cli.checks.regression.animations import check_animations
from iqa_cli.checks.regression.file_limits import facts_of_content, with_file_limits
from iqa_cli.checks.regression.pictures import Rules, check_pictures
from iqa_cli.checks.thresholds import Thresholds
from iqa_cli.errors import InputError
from iqa_cli.images import ImageFile
from iqa_cli.images.contents import BytesOnly, Content, as_animation, confirmed, open_content
from iqa_cli.images.refusals import SeveralImages
from iqa_cli.pairing import Pair
from iqa_cli.scoring.loading import load_pair
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.pair import score_pair
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Miss, Row
from iqa_cli.settings.overrides import LayeredSettings


def check_pair(
    settings: LayeredSettings, thresholds: Thresholds, strict: bool, pair: Pair, reference: Reference
) -> Row:
    """A pair's row, with its verdict if it has two files."""
    rules = Rules(settings.for_pair(pair), thresholds.for_pair(pair), strict)
    if pair.problem or not pair.reference or not pair.test:
        return score_pair(pair, reference, rules.settings)
    try:
        return _check_files(pair, rules)
    except InputError as error:
        return Row(pair, "error", error=error.problem)


def _check_files(pair: Pair, rules: Rules) -> Row:
    settings = rules.settings
    x, y = (open_content(path, settings.read, settings.folder) for path in (pair.reference, pair.test))
    try:
        return _check_contents(pair, x, y, rules)
    except SeveralImages:
        return _check_contents(pair, confirmed(x), confirmed(y), rules)


def _check_contents(pair: Pair, x: Content, y: Content, rules: Rules) -> Row:
    if isinstance(x, ImageFile) and isinstance(y, ImageFile):
        with load_pair(pair, Reference.of(x), rules.settings, test=y) as loaded:
            return check_pictures(pair, loaded.x, loaded.y, rules)
    row = _check_other_contents(pair, x, y, rules.without_file_limits)
    return with_file_limits(row, facts_of_content(y, rules.settings), rules.settings, rules.thresholds)


def _check_other_contents(pair: Pair, x: Content, y: Content, rules: Rules) -> Row:
    if x.data == y.data:
        return Row(pair, "ok", notes=(Note("its bytes are equal to the reference's"),))
    if isinstance(x, BytesOnly) or isinstance(y, BytesOnly):
        return Row(pair, "failed", misses=(_bytes_differ(x, y),))
    return check_animations(pair, as_animation(x), as_animation(y), rules)


def _bytes_differ(x: Content, y: Content) -> Miss:
    undecoded = y if isinstance(y, BytesOnly) else x
    message = f"its bytes differ from the reference's; this {undecoded.format.upper()} file is compared by bytes"
    if x.data.replace(b"\r\n", b"\n") == y.data.replace(b"\r\n", b"\n"):
        message += "; only its line ends differ, which Git leaves alone with -text in .gitattributes"
    return Miss("", message)
