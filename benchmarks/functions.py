"""`iqa_cli.score` against other libraries, on one core and one 8-bit 1080p pair."""

import importlib.util
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import cv2
import fast_ssim
import numpy as np
import photos
import sewar
from racing import Result, agreement, duration, on_cores, race
from skimage.color import rgb2lab
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import iqa_cli
from iqa_cli.images.planes import lab_planes
from iqa_cli.kernels.choice import IN_USE
from iqa_cli.metrics import all_metrics

reference_ssim = partial(
    structural_similarity, gaussian_weights=True, sigma=1.5, use_sample_covariance=False, data_range=255
)
score = partial(iqa_cli.score, jobs=1)


class Match(NamedTuple):
    """Two ways to do a piece of work. With a tolerance they follow one definition, and must agree."""

    work: str
    ours: Callable[[], Any]
    rival: str
    theirs: Callable[[], Any]
    target: str = ""
    tolerance: float | None = None
    rounds: int = 7


def against_peers() -> Iterator[Result]:
    with on_cores(1):
        cv2.setNumThreads(1)
        for match in [*_matches(), *_piq_matches()]:
            times, scores = race({"ours": match.ours, "theirs": match.theirs}, match.rounds)
            agreed = "" if match.tolerance is None else agreement(scores["ours"], scores["theirs"], match.tolerance)
            rival, ratio = f"{match.rival}, {duration(times['theirs'])}", times["theirs"] / times["ours"]
            yield Result(match.work, duration(times["ours"]), rival, ratio, target=match.target, agreement=agreed)


def every_metric() -> Iterator[Result]:
    """Each metric that no peer races, in `gray` of a colour pair, against the time of one scikit-image SSIM."""
    rgb, gray = _pairs()
    raced = {"ssim", "gmsd", "vif", "vifp", "msssim", "uqi", "spot"}
    raced |= {"ssimulacra2", "butteraugli", "butteraugli3", "flip", "pixelmatch"}
    names = [name for name, metric in all_metrics().items() if name not in raced and metric.takes != "errors"]
    rivals = {name: partial(score, *rgb, name) for name in ["psnr", *names]}
    with on_cores(1):
        times, _ = race(rivals | {"yardstick": partial(reference_ssim, *gray)}, rounds=3)
    for name in sorted(rivals, key=times.get):
        work = "`psnr` and the other pixel errors" if name == "psnr" else f"`{name}`"
        rival = f"scikit-image SSIM, {duration(times['yardstick'])}"
        target = {"de2000": "≤ 0.25", "nqm": ""}.get(name, "≤ 2")
        yield Result(work, duration(times[name]), rival, times[name] / times["yardstick"], "× the time", target)


def _pairs() -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
    reference = photos.mosaic(1920, 1080)
    rgb = reference, photos.compressed(reference)
    return rgb, tuple(map(photos.gray, rgb))


def _matches() -> list[Match]:
    rgb, gray = _pairs()

    def ours(metric: str) -> Callable[[], float]:
        return partial(score, *gray, metric)

    def lab_psnr() -> float:
        return peak_signal_noise_ratio(*(rgb2lab(image) * [2.55, 1, 1] for image in rgb), data_range=255)

    def two_conversions() -> object:
        return [rgb2lab(image) for image in rgb]

    def opencv_ssim() -> float:
        return cv2.quality.QualitySSIM_compute(*gray)[0][0]

    def opencv_gmsd() -> float:
        return cv2.quality.QualityGMSD_compute(*gray)[0][0]

    ssim, box = partial(reference_ssim, *gray), "ssim:window=box:size=7:covariance=sample"
    ssim_target = "≥ 50" if "avx512" in IN_USE else "≥ 40"
    in_lab = partial(score, *rgb, "psnr", "lab")
    agreement(in_lab(), lab_psnr(), 1e-3)
    return [
        Match("`ssim`", ours("ssim"), "scikit-image, same window", ssim, ssim_target, 1e-6),
        Match("`ssim`", ours("ssim"), "fast-ssim, 7×7 box", partial(fast_ssim.ssim, *gray, data_range=255), "≥ 1.5"),
        Match("`ssim`", ours("ssim"), "OpenCV, padded", opencv_ssim),
        Match("`ssim`, 7×7 box", ours(box), "scikit-image's default", partial(structural_similarity, *gray), "", 1e-6),
        Match("`gmsd`", ours("gmsd"), "OpenCV", opencv_gmsd, "≥ 4", 1e-5),
        Match("`psnr`", ours("psnr"), "scikit-image", partial(peak_signal_noise_ratio, *gray), "", 1e-6),
        Match("`psnr`", ours("psnr"), "OpenCV", partial(cv2.PSNR, *gray), "≥ 0.7", 1e-6),
        Match("`psnr` in `lab`", in_lab, "two `rgb2lab` calls", two_conversions, "≥ 25"),
        Match("Lab conversion", partial(lab_planes, rgb[0]), "`rgb2lab`", partial(rgb2lab, rgb[0]), "≥ 15"),
        Match("`vif`", ours("vif"), "one scikit-image SSIM", ssim, "≥ 5"),
        Match("`vifp`", ours("vifp"), "sewar", partial(sewar.vifp, *gray), "≥ 100", 1e-5, rounds=3),
        Match("`msssim`", ours("msssim"), "sewar", partial(sewar.msssim, *gray), "≥ 100", rounds=3),
        Match("`uqi`", ours("uqi"), "sewar", partial(sewar.uqi, *gray), "≥ 10"),
    ]


def _piq_matches() -> list[Match]:
    if not importlib.util.find_spec("piq"):
        return []
    import piq
    import torch

    torch.set_num_threads(1)
    rgb, gray = _pairs()
    functions = {
        "ssim": (partial(piq.ssim, downsample=False), gray, 1e-4),
        "msssim": (piq.multi_scale_ssim, gray, None),
        "gmsd": (piq.gmsd, gray, 1e-5),
        "vifp": (piq.vif_p, gray, 1e-3),
        "fsimc": (piq.fsim, rgb, None),
        "haarpsi": (piq.haarpsi, rgb, 1e-3),
        "mdsi": (piq.mdsi, rgb, None),
        "vsi": (piq.vsi, rgb, None),
    }
    matches = []
    for name, (function, pair, tolerance) in functions.items():
        x, y = (torch.from_numpy(np.atleast_3d(image)).permute(2, 0, 1)[None].contiguous() / 255 for image in pair)
        matches.append(
            Match(f"`{name}`", partial(score, *pair, name), "piq", partial(function, y, x), "", tolerance, 3)
        )
    return matches
