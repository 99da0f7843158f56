"""SSIM, VIF, GMSD and their relatives as they are defined: in float64, on whole planes, with no short cuts."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from iqa_cli.metrics.signal.pyramid import BFILT, LO0FILT, LOFILT
from tests.metrics.definitions import PREWITT, S, gradient, reduce


def gauss(n, sigma):
    i, j = np.indices((n, n)) - (n - 1) / 2
    w = np.exp(-(i**2 + j**2) / (2 * sigma**2))
    return w / w.sum()


def valid(plane, w):
    return np.einsum("ijkl,kl->ij", sliding_window_view(plane, w.shape), w)


def statistics(x, y, w):
    mx, my = valid(x, w), valid(y, w)
    return mx, my, valid(x * x, w) - mx**2, valid(y * y, w) - my**2, valid(x * y, w) - mx * my


def l_and_cs(x, y):
    mx, my, vx, vy, xy = statistics(x, y, gauss(11, 1.5))
    return S(mx, my, 2.55**2), (2 * xy + 7.65**2) / (vx + vy + 7.65**2)


def ssim(x, y):
    return np.multiply(*l_and_cs(x, y)).mean()


def general_ssim(x, y, alpha=1, beta=1, gamma=1, k1=0.01, k2=0.03, window="gaussian", size=11, sigma=1.5):
    c1, c2 = (255 * k1) ** 2, (255 * k2) ** 2
    mx, my, vx, vy, xy = statistics(x, y, gauss(size, sigma if window == "gaussian" else np.inf))
    sx, sy = np.sqrt(vx.clip(0)), np.sqrt(vy.clip(0))
    terms = [(S(mx, my, c1), alpha), (S(sx, sy, c2), beta), ((xy + c2 / 2) / (sx * sy + c2 / 2), gamma)]
    return np.prod([(term if power == int(power) else term.clip(0)) ** power for term, power in terms], axis=0).mean()


def wssim(x, y):
    return general_ssim(x, y, beta=0.1, gamma=0.1)


def ssim_ds(x, y):
    return ssim(reduce(x, border="symmetric"), reduce(y, border="symmetric"))


def msssim(x, y):
    product = 1
    for weight in (0.0448, 0.2856, 0.3001, 0.2363):
        product *= max(l_and_cs(x, y)[1].mean(), 0) ** weight
        x, y = reduce(x, 2, "symmetric"), reduce(y, 2, "symmetric")
    return product * max(ssim(x, y), 0) ** 0.1333


def uqi(x, y):
    a, b = (sliding_window_view(plane, (8, 8)).reshape(-1, 64) for plane in (x, y))
    P, M = a.sum(1) * b.sum(1), a.sum(1) ** 2 + b.sum(1) ** 2
    a, b = a - a[:, :1], b - b[:, :1]  # which leaves D as it is, and makes it exactly 0 for constant windows
    D = 64 * (a * a + b * b).sum(1) - a.sum(1) ** 2 - b.sum(1) ** 2
    with np.errstate(invalid="ignore"):
        q = 4 * P * (64 * (a * b).sum(1) - a.sum(1) * b.sum(1)) / (D * M)
        return np.where(M == 0, 1, np.where(D == 0, 2 * P / M, q)).mean()


def gms(x, y):
    return S(gradient(reduce(x, 2), PREWITT), gradient(reduce(y, 2), PREWITT), 170)


def vifp(x, y):
    above = below = 0
    for n in (17, 9, 5, 3):
        w = gauss(n, n / 5)
        if n < 17:
            x, y = valid(x, w)[::2, ::2], valid(y, w)[::2, ::2]
        _, _, vx, vy, xy = statistics(x, y, w)
        vx, vy = vx.clip(0), vy.clip(0)
        g = xy / (vx + 1e-10)
        v = np.maximum(vy - g * xy, 1e-10)
        g[(vx < 1e-10) | (vy < 1e-10) | (g < 0)] = 0
        vx[vx < 1e-10] = 0
        above, below = above + np.log(1 + g**2 * vx / (v + 2)).sum(), below + np.log(1 + vx / 2).sum()
    return above / below


def subbands(plane):
    level = ndimage.correlate(plane, LO0FILT, mode="mirror")
    for _ in range(4):
        for kernel in (BFILT, -BFILT.T):
            yield ndimage.correlate(level, kernel, mode="mirror")[: len(level) // 3 * 3, : level.shape[1] // 3 * 3]
        level = ndimage.correlate(level, LOFILT, mode="mirror")[::2, ::2]


def channels(x, y, centred=False):
    """For each subband: sλ, g and v at the blocks that count. If `centred`, A is summed about each box's mean."""
    for c, d, n, cut in zip(
        subbands(x), subbands(y), np.repeat([17, 9, 5, 3], 2), np.repeat([3, 2, 1, 1], 2), strict=True
    ):
        patches = sliding_window_view(c, (3, 3))
        K = np.cov(patches.reshape(-1, 9).T, bias=True)
        b = patches[::3, ::3].reshape(len(c) // 3, -1, 9)
        s = (b @ np.linalg.inv(K) * b).sum(-1) / 9
        sc, sd, cc, dd, cd = (
            sliding_window_view(np.pad(terms, n // 2), (n, n))[1::3, 1::3].sum((2, 3))
            for terms in (c, d, c * c, d * d, c * d)
        )
        A, B, C = (cc - sc**2 / n**2).clip(0), (dd - sd**2 / n**2).clip(0), cd - sc * sd / n**2
        if centred:
            A = sliding_window_view(np.pad(c, n // 2), (n, n))[1::3, 1::3].var((2, 3)) * n**2
        g = C / (A + 1e-15)
        v = np.maximum((B - g * C) / n**2, 1e-15)
        g[(np.minimum(A, B) < 1e-15) | (g < 0)] = 0
        s, g, v = (values[cut:-cut, cut:-cut, None] for values in (s, g, v))
        yield s * np.linalg.eigvalsh(K), g, v


def vif(x, y, centred=False):
    subbands = channels(x, y, centred)
    bits = [(np.log2(1 + g**2 * sl / (v + 0.4)).sum(), np.log2(1 + sl / 0.4).sum()) for sl, g, v in subbands]
    return np.divide(*np.sum(bits, axis=0))


def ifc(x, y):
    return sum(np.log2(1 + g**2 * sl / (v + 1e-10)).sum() for sl, g, v in channels(x, y)) / x.size
