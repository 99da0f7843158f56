"""The metrics as they are defined, in float64 on whole images, with none of the product's code or short cuts."""

import numpy as np
from numpy.fft import fft2, ifft2
from scipy import ndimage

PREWITT = np.outer([1, 1, 1], [1, 0, -1]) / 3
SCHARR = np.outer([3, 10, 3], [1, 0, -1]) / 16
SOBEL = np.outer([1, 2, 1], [1, 0, -1]) / 4
YIQ = np.array([[0.299, 0.587, 0.114], [0.596, -0.274, -0.322], [0.211, -0.523, 0.312]])
MN = [[0.30, 0.04, -0.35], [0.34, -0.60, 0.17]]
XYZ = np.array([[0.4124564, 0.3575761, 0.1804375], [0.2126729, 0.7151522, 0.0721750], [0.0193339, 0.119192, 0.9503041]])


def S(a, b, c):
    return (2 * a * b + c) / (a**2 + b**2 + c)


def reduce(plane, f=None, border="constant"):
    f = f or max(1, int(min(plane.shape) / 256 + 0.5))
    h, w = (-(-side // f) for side in plane.shape)
    return np.pad(plane, ((f - 1) // 2, f), border)[: h * f, : w * f].reshape(h, f, w, f).mean(axis=(1, 3))


def planes(rgb, space, f=None):
    return [reduce(rgb @ np.array(row), f) for row in space]


def correlate(plane, kernel):
    return ndimage.correlate(plane, kernel, mode="constant")


def gradient(plane, kernel):
    return np.hypot(correlate(plane, kernel), correlate(plane, kernel.T))


def grid(shape):
    v, u = np.meshgrid(*(np.fft.fftfreq(n, 1 / n) / (n - n % 2) for n in shape), indexing="ij")
    return u, v, np.hypot(u, v)


def derivatives(plane):
    first = np.pad(-SCHARR.T[::-1], 1)
    third = np.zeros((5, 5))
    third[[0, 1, 2], [2, 1, 0]] = 3 / 16, 10 / 16, 3 / 16
    third -= np.flip(third)
    return np.array([correlate(plane, kernel) for kernel in (first, first.T, third, third[::-1])])


def essim(x, y):
    rx, ry = (derivatives(reduce(plane, border="symmetric")) for plane in (x, y))
    ex, ey = (np.sqrt(abs(r[::2] - r[1::2])) for r in (rx, ry))
    return np.where(ex[0] >= ex[1], *S(ex, ey, 2550)).mean()


def eiqa(x, y):
    x, y = reduce(x, 2) / 255, reduce(y, 2) / 255
    return min(S(derivatives(x), derivatives(y), 0.0025).std(), S(gradient(x, SOBEL), gradient(y, SOBEL), 0.0025).std())


def phase_congruency(plane):
    u, v, rho = grid(plane.shape)
    rho[0, 0] = 1
    energy = amplitude = 0
    for phi in np.arange(4) * np.pi / 4:
        delta = np.angle(np.exp(1j * (np.arctan2(-v, u) - phi)))
        G = np.array([np.exp(-(np.log(6 * 2**s * rho) ** 2) / (2 * np.log(0.55) ** 2)) for s in range(4)])
        G *= np.exp(-(delta**2) / (2 * (np.pi / 4.8) ** 2)) / (1 + (rho / 0.45) ** 30)
        G[:, 0, 0] = 0
        z = ifft2(fft2(plane) * G)
        turned = z * np.conj(z.sum(0) / (abs(z.sum(0)) + 0.0001))
        p = np.median(abs(z[0]) ** 2) / (np.log(2) * (G[0] ** 2).sum())
        t = np.sqrt(p * plane.size * (ifft2(G.sum(0)).real ** 2).sum())
        T = t * (np.sqrt(np.pi / 2) + 2 * np.sqrt(2 - np.pi / 2)) / 1.7
        energy += np.maximum((turned.real - abs(turned.imag)).sum(0) - T, 0)
        amplitude += abs(z).sum(0)
    return energy / amplitude


def feature_similarity(x, y, chroma=1):
    px, py = phase_congruency(x), phase_congruency(y)
    likeness = S(px, py, 0.85) * S(gradient(x, SCHARR), gradient(y, SCHARR), 160)
    return np.average(likeness * chroma, weights=np.maximum(px, py))


def fsim(x, y):
    return feature_similarity(reduce(x), reduce(y))


def fsimc(x, y):
    x, y = planes(x, YIQ), planes(y, YIQ)
    return feature_similarity(x[0], y[0], ((S(x[1], y[1], 200) * S(x[2], y[2], 200) + 0j) ** 0.03).real)


def haarpsi(x, y):
    def square(plane, kernel):
        return abs(correlate(plane, np.pad(kernel, (1, 0))))

    x, y = planes(x, YIQ, 2), planes(y, YIQ, 2)
    haar = [np.outer(np.repeat([1, -1], n), np.ones(2 * n)) / (2 * n) for n in (1, 2, 4)]
    maps, weights = [], []
    for kernels in (haar, [kernel.T for kernel in haar]):
        hx, hy = (np.array([square(luma, kernel) for kernel in kernels]) for luma in (x[0], y[0]))
        maps.append(S(hx[:2], hy[:2], 30).mean(0))
        weights.append(np.maximum(hx[2], hy[2]))
    cx, cy = (np.array([square(plane, np.ones((2, 2)) / 4) for plane in image[1:]]) for image in (x, y))
    maps = np.array([*maps, S(cx, cy, 30).mean(0)])
    p = np.average(1 / (1 + np.exp(-4.2 * maps)), weights=[*weights, np.mean(weights, 0)])
    return (np.log(p / (1 - p)) / 4.2) ** 2


def mdsi(x, y):
    (Lx, Mx, Nx), (Ly, My, Ny) = (planes(rgb, [[0.2989, 0.587, 0.114], *MN]) for rgb in (x, y))
    mx, my, mf = (gradient(plane, PREWITT) for plane in (Lx, Ly, (Lx + Ly) / 2))
    GS = S(mx, my, 140) + S(my, mf, 55) - S(mx, mf, 55)
    CS = (2 * (Mx * My + Nx * Ny) + 550) / (Mx**2 + My**2 + Nx**2 + Ny**2 + 550)
    z = (0.6 * GS + 0.4 * CS + 0j) ** 0.25
    return abs(z - z.mean()).mean() ** 0.25


def resize(plane, shape):
    for k in shape:
        n = len(plane)
        centres = (np.arange(k)[:, None] + 0.5) * n / k - 0.5
        weights = np.maximum(0, 1 - min(1, k / n) * abs(centres - np.arange(-n, 2 * n)))
        plane = (weights / weights.sum(1, keepdims=True) @ np.pad(plane, [(n, n), (0, 0)], "symmetric")).T
    return plane


def linear(rgb):
    return np.where(rgb / 255 <= 0.04045, rgb / 255 / 12.92, ((rgb / 255 + 0.055) / 1.055) ** 2.4)


def saliency(rgb):
    def stretch(plane):
        return (plane - plane.min()) / np.ptp(plane)

    t = linear(np.dstack([resize(rgb[..., k], (256, 256)) for k in range(3)])) @ XYZ.T / [0.9642, 1, 0.8251]
    X, Y, Z = np.where(t > 0.008856, np.cbrt(t), (903.3 * t + 16) / 116).transpose(2, 0, 1)
    lab = np.array([116 * Y - 16, 500 * (X - Y), 200 * (Y - Z)])
    rho = grid((256, 256))[2]
    rho[0, 0] = 1
    band = np.linalg.norm(
        ifft2(fft2(lab) * np.exp(-(np.log(rho / 0.021) ** 2) / 2 / 1.34**2) * (rho <= 0.5)).real, axis=0
    )
    centre = np.exp(-((np.indices((256, 256)) - 127) ** 2).sum(0) / 145**2)
    warmth = 1 - np.exp(-(stretch(lab[1]) ** 2 + stretch(lab[2]) ** 2) / 0.001**2)
    return reduce(stretch(resize(band * centre * warmth, rgb.shape[:2])))


def vsi(x, y):
    Vx, Vy = saliency(x), saliency(y)
    (Lx, Mx, Nx), (Ly, My, Ny) = (planes(rgb, [[0.06, 0.63, 0.27], *MN]) for rgb in (x, y))
    chroma = ((S(Mx, My, 130) * S(Nx, Ny, 130) + 0j) ** 0.02).real
    likeness = S(Vx, Vy, 1.27) * S(gradient(Lx, SCHARR), gradient(Ly, SCHARR), 386) ** 0.4 * chroma
    return np.average(likeness, weights=np.maximum(Vx, Vy))


def de76(x, y):
    t = (linear(np.array([x, y])) @ XYZ.T) / XYZ.sum(1)
    X, Y, Z = np.moveaxis(np.subtract(*np.where(t > (6 / 29) ** 3, np.cbrt(t), 841 * t / 108 + 4 / 29)), -1, 0)
    return np.linalg.norm([116 * Y, 500 * (X - Y), 200 * (Y - Z)], axis=0).mean()


def nqm(x, y):
    def ctf(f):
        return 1 / (520 * (0.0192 + 0.114 * f) * np.exp(-((0.114 * f) ** 1.1)))

    (H, W), (i, j) = x.shape, np.indices(x.shape)
    r = np.roll(np.hypot(i - H / 2, j - W / 2), (H // 2, W // 2), (0, 1))
    G = [(1 + np.cos(np.pi * (np.log2(r + 2) - 1))) / 2 * (r <= 2)]
    G += [(1 + np.cos(np.pi * (np.log2(r.clip(2 ** (k - 1), 2 ** (k + 1))) - k))) / 2 for k in range(1, 6)]
    a, b = (ifft2(fft2(plane) * np.array(G)).real for plane in (x, y))
    for k, c, d in zip(range(1, 6), a[1:] / a.cumsum(0)[:5], b[1:] / b.cumsum(0)[:5], strict=True):
        b[k] = np.where(abs(np.where(abs(d) > 1, 1, d) - c) < 0.86 * c - 0.56 * ctf(k), a[k], b[k])
        faintest = ctf(2**k / (180 / (3.5 * np.pi)))
        a[k][abs(c) < faintest] = b[k][abs(d) < faintest] = 0
    return 10 * np.log10((a[1:].sum(0) ** 2).sum() / ((a - b)[1:].sum(0) ** 2).sum())


def vsnr(x, y):
    def pad(plane):
        extras = [max(128, 32 * -(-side // 32)) - side for side in plane.shape]
        margins = [(int(extra / 2 + 0.5), extra - int(extra / 2 + 0.5)) for extra in extras]
        corners = np.pad(plane[1:-1, 1:-1], np.add(margins, 1), "edge")
        rows, columns = (
            np.pad(np.zeros(n, bool), m, constant_values=1) for n, m in zip(plane.shape, margins, strict=True)
        )
        return np.where(np.outer(rows, columns), corners, np.pad(plane, margins, "reflect"))

    def split(plane):
        low = [0.85269867900889, 0.37740285561283, -0.11062440441844, -0.02384946501956, 0.03782845550726]
        high = [-0.78848561640558, 0.41809227322162, 0.04068941760916, -0.06453888262870]
        return [ndimage.correlate1d(plane, t[:0:-1] + t, 0, mode="mirror")[k::2].T for k, t in enumerate((low, high))]

    def C(plane):
        for m in range(1, 6):
            plane, *details = (band for half in split(plane) for band in split(half))
            yield np.sqrt(sum(band.var() for band in details)) / (zeta * 2**m)

    def E(t):
        f = 96 * 19.1 * np.tan(np.radians(1)) / 2.0 ** np.arange(1, 6)
        return Cx / (59.8 * (1 - t) * f ** (-0.1258 + 1.1258 * t + (-0.1087 - 0.8913 * t) * np.log(f)))

    x, y = pad(x), pad(y)
    e = np.floor(y - x + x.mean() + 0.5).clip(0, 255)
    Lx, Le = (0.02874 * x) ** 2.2, (0.02874 * e) ** 2.2
    mu = Lx.mean()
    zeta = mu * (0.02874 * x.mean()) ** -1.2 / (0.02874 * 2.2)
    Ce, Cx = Le.std() / mu, np.array([*C(x)])
    if Ce <= np.linalg.norm(E(0)):
        delta = abs(Le.mean() - mu) / mu
        return np.inf if delta < 0.01 else 20 * (1 / delta - np.log10(1.5))
    t, step = 0.5, 0.25
    while abs(miss := np.linalg.norm(E(t)) - Ce) >= 0.01 * Ce:
        t, step = t - np.sign(miss) * step, step / 2
    return 20 * np.log10(Lx.std() / mu / (0.04 * Ce + 0.96 * np.linalg.norm(E(t) - [*C(e)]) / np.sqrt(2)))
