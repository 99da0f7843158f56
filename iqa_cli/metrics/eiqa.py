"""Efficient IQA, which compares derivatives in four directions and gradient magnitudes at half size."""

from iqa_cli.arrays import Plane
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.gradients import MARGIN, SOBEL, directional_derivatives, gradient_magnitude, without_margin
from iqa_cli.metrics.signal.half_size import half_strips, halved_rows
from iqa_cli.metrics.signal.moments import Moments
from iqa_cli.metrics.signal.similarity import similarity
from iqa_cli.parallel import parallel_map


@metric(
    better="lower",
    identical=0.0,
    range="0 to 1",
    compact=True,
    source='Rani and Kumar, "Efficient color image quality assessment using gradient magnitude similarity deviation"',
)
def eiqa(reference: Plane, test: Plane) -> float:
    """Efficient IQA: how unevenly edges and gradients are damaged.

    min(D, G) on halved images scaled to 0..1. D is the standard deviation of S(rx, ry; 0.0025) over the derivatives r
    in ESSIM's four directions, and G that of S(mx, my; 0.0025) over the Sobel gradient magnitudes m.
    """
    c = 0.0025 * 255**2

    def of_strip(rows: range) -> tuple[Moments, Moments]:
        [x] = halved_rows(reference, rows, MARGIN)
        [y] = halved_rows(test, rows, MARGIN)
        derivatives = zip(directional_derivatives(x), directional_derivatives(y), strict=True)
        directional = Moments.pooled(Moments.of(similarity(rx, ry, c)) for rx, ry in derivatives)
        mx = without_margin(gradient_magnitude(x, *SOBEL))
        my = without_margin(gradient_magnitude(y, *SOBEL))
        return directional, Moments.of(similarity(mx, my, c))

    results = parallel_map(of_strip, half_strips(reference))
    D = Moments.pooled(directional for directional, _ in results).deviation
    G = Moments.pooled(gradient for _, gradient in results).deviation
    return min(D, G)
