"""How the networks are run: in bands, on any number of threads, and once for a reference where memory allows."""

import json
import tracemalloc
from importlib import resources

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import correlate
from threadpoolctl import threadpool_info, threadpool_limits

from iqa_cli import compare, score
from iqa_cli.metrics.dists import dists
from iqa_cli.metrics.lpips import lpips
from iqa_cli.metrics.networks import kept_features, winograd
from iqa_cli.metrics.networks.layers import Normalisation
from iqa_cli.metrics.networks.streaming import Band, Stage
from iqa_cli.metrics.signal.cache import CachedArray
from iqa_cli.parallel import ThreadPool, parallel_map
from iqa_cli.parallel.blas import one_blas_thread


@given(size=st.sampled_from([3, 5]), height=st.integers(1, 40), width=st.integers(1, 13), step=st.integers(1, 9))
def test_winograd_in_bands_is_a_plain_correlation(size, height, width, step):
    rng = np.random.default_rng(0)
    image, weight, bias = (rng.normal(size=s).astype(np.float32) for s in [(height, width, 4), (2, 4, size, size), 2])
    layer = winograd.WinogradConvolution(
        kernel=winograd.transformed(weight), bias=bias, size=size, frame=size // 2, tile=7 - size, band_positions=50
    )
    stage, bands = Stage([layer], image.shape), []
    for top in range(0, height, step):
        bands += stage.feed([Band(range(top, min(top + step, height)), image[top : top + step])])

    framed = np.pad(image.astype(float), [(size // 2,) * 2, (size // 2,) * 2, (0, 0)])
    sums = np.dstack([correlate(framed, kernel.transpose(1, 2, 0), "valid") for kernel in weight])
    assert np.vstack([band.values for band in bands]) == pytest.approx(np.maximum(sums + bias, 0), abs=1e-4)


def test_the_linear_weights_come_with_their_notices():
    file = resources.files("iqa_cli.metrics.networks") / "linear_weights.json"
    notices = json.loads(file.read_bytes())["licences"]
    assert "Richard Zhang" in notices["lpips"] and notices["lpips"].endswith("SUCH DAMAGE.")
    assert "Keyan Ding" in notices["dists"] and notices["dists"].endswith("SOFTWARE.")


def test_blas_gets_its_threads_back_when_the_last_user_leaves():
    def threads():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    with threadpool_limits(2):
        before = threads()
        first, second = one_blas_thread(), one_blas_thread()
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert not before or 1 in threads()
        assert threads() == before


@pytest.mark.parametrize("name", ["lpips", "dists"])
def test_the_number_of_threads_changes_no_bit(backbones, name, photo, noisy):
    with threadpool_limits(1):
        alone = score(photo, noisy(9), name, jobs=1)
    with threadpool_limits(3):
        assert score(photo, noisy(9), name, jobs=5) == alone


@pytest.mark.parametrize("axis", [0, 1], ids=["tall", "wide"])
def test_memory_does_not_grow_with_the_longer_side(backbones, axis, photo, noisy):
    def peak(copies):
        x, y = (np.concatenate([image] * copies, axis) for image in (photo, noisy(9)))
        tracemalloc.start()
        try:
            lpips(x, y)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)  # The weights are loaded.
    assert peak(64) < 1.5 * peak(24)


@pytest.fixture
def passes(backbones, monkeypatch, photo):
    """How often an image of the photo's size has gone into a network so far."""
    rows, apply = [], Normalisation.apply
    monkeypatch.setattr(Normalisation, "apply", lambda self, band: rows.append(len(band)) or apply(self, band))
    return lambda: sum(rows) / max(photo.shape)


class TestKeptFeatures:
    def test_a_run_passes_a_reference_through_once(self, passes, save_file, photo, noisy):
        tests = [save_file(f"out/a_{sigma}.png", noisy(sigma)) for sigma in (3, 9, 27)]
        compare(save_file("a.png", photo), tests[0].parent, metrics="lpips")
        assert passes() == 4

    @pytest.mark.parametrize("metric", [lpips, dists])
    def test_tests_that_run_at_once_share_one_pass_and_change_no_bit(self, metric, passes, photo, noisy):
        tests, reference = [noisy(sigma) for sigma in (3, 9, 27)], CachedArray(photo, reused=True)
        with ThreadPool(3) as pool:
            shared = pool.run(parallel_map, lambda test: metric(reference.array, test), tests)
        assert passes() == 4
        assert shared[::2] == [metric(photo, test) for test in tests[::2]]

    def test_nothing_is_kept_for_a_single_test(self, passes, photo, noisy):
        reference = CachedArray(photo)
        assert lpips(reference.array, noisy(9)) == lpips(reference.array, noisy(9))
        assert passes() == 4

    def test_options_do_not_share_features(self, passes, photo, noisy):
        reference = CachedArray(photo, reused=True)
        for input in ("signed", "unit"):
            assert lpips(reference.array, noisy(9), input=input) == lpips(photo, noisy(9), input=input)

    def test_references_share_one_allowance_and_give_it_back(self, passes, monkeypatch, photo, noisy):
        monkeypatch.setattr(kept_features, "MOST_BYTES", 2_500_000)  # AlexNet's features of the photo take 1.8 MB.
        first, second = CachedArray(photo, reused=True), CachedArray(photo, reused=True)
        expected = lpips(first.array, noisy(9))

        def passes_of_two_tests(reference):
            before = passes()
            assert [lpips(reference.array, noisy(9)) for _ in range(2)] == [expected] * 2
            return passes() - before

        assert passes_of_two_tests(second) == 4  # Only its last stages fit.
        del first
        assert passes_of_two_tests(second) == 3

    def test_a_failure_halfway_spoils_no_later_score(self, backbones, monkeypatch, photo, noisy):
        reference, correlate, calls = CachedArray(photo, reused=True), winograd.WinogradConvolution.correlate, []

        def fail_once(layer, band):
            if len(layer.bias) == 256 and band.shape[2] == 256 and not calls:  # The second layer of its stage.
                calls.append(layer)
                raise MemoryError
            return correlate(layer, band)

        monkeypatch.setattr(winograd.WinogradConvolution, "correlate", fail_once)
        with pytest.raises(MemoryError):
            dists(reference.array, noisy(9))
        assert dists(reference.array, noisy(9)) == dists(photo, noisy(9))
