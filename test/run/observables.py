"""The observables of observables.ts, from snapshots. Reads JSON cases, and prints one list of values for each."""
import json
import sys

import numpy as np

FIRST = {3: [1 / 2], 5: [2 / 3, -1 / 12]}
SECOND = {3: [1], 5: [4 / 3, -1 / 12]}


def trigonometric_weights(points, h, length):
    """The stencils that are exact for waves of period 2 length, up to the stencil's reach."""
    m = np.arange(1, points // 2 + 1)
    k = np.pi * m[:, None] / length
    first = np.linalg.solve(2 * np.sin(k * m * h) / h, k[:, 0])
    return first, np.linalg.solve(-4 * np.sin(k * m * h / 2) ** 2 / h**2, -k[:, 0] ** 2)


def in_cells(f, x, cells, order):
    f = f.reshape(*f.shape[:-1], cells, -1)
    nodes = x[: f.shape[-1]] - x[: f.shape[-1]].mean()
    powers = np.polynomial.polynomial.polyder(np.eye(len(nodes)), order)
    matrix = np.polynomial.polynomial.polyval(nodes, powers).T @ np.linalg.inv(np.vander(nodes, increasing=True))
    return (f @ matrix.T).reshape(*f.shape[:-2], -1)


def along_last(f, axis, form, order, sign):
    h, n = axis["spacing"], f.shape[-1]
    if form == "cells":
        return in_cells(f, np.array(axis["coordinates"]), axis["intervals"], order)
    if axis["boundary"] != "periodic":
        f = np.concatenate([f, (sign if axis["boundary"] == "dirichlet" else 1) * f[..., -2:0:-1]], -1)
    if form == "fourier":
        k = 2 * np.pi * np.fft.fftfreq(f.shape[-1], h)
        if order == 1 and len(k) % 2 == 0:
            k[len(k) // 2] = 0
        return np.fft.ifft((1j * k) ** order * np.fft.fft(f))[..., :n]
    if form == "quadrature":
        weights = trigonometric_weights(5, h, axis["to"] - axis["from"])[order - 1]
    else:
        weights = (FIRST if order == 1 else SECOND)[form]
    parts = [
        w * (np.roll(f, -m, -1) + (-1) ** order * np.roll(f, m, -1) - 2 * (order - 1) * f)
        for m, w in enumerate(weights, 1)
    ]
    return sum(parts)[..., :n] / h**order


def weights_of(axis, form):
    count, h = len(axis["coordinates"]), axis["spacing"]
    if form == "cells":
        return np.tile(np.polynomial.legendre.leggauss(count // axis["intervals"])[1] * h / 2, axis["intervals"])
    weights = np.full(count, h)
    if axis["boundary"] != "periodic":
        weights[[0, -1]] /= 2
    return weights


def observables(axes, form, t, u):
    shape = [len(axis["coordinates"]) for axis in reversed(axes)]
    u = np.array(u).view(complex).reshape(shape)
    rho = abs(u) ** 2
    x = np.array(axes[0]["coordinates"])
    last = len(axes) - 1

    def integral(f):
        f = np.broadcast_to(f, shape)
        for axis in axes:
            f = f @ weights_of(axis, form)
        return f

    def expect(f):
        return integral(f * rho) / integral(rho)

    def diff(f, axis, order=1, sign=-1):
        return np.moveaxis(along_last(np.moveaxis(f, last - axis, -1), axes[axis], form, order, sign), -1, last - axis)

    centre = expect(x)
    mixed = diff(diff(u, 0), last) if last else diff(u, 0, 2)
    return {
        "centre": centre,
        "width": np.sqrt(expect((x - centre) ** 2)),
        "current": integral((u.conj() * diff(u, 0)).imag),
        "top": rho.max(),
        "right": integral(rho * (x > 0.31)) * t,
        "overlap": abs(integral(np.exp(-(x**2) - 1j * x) * u)) ** 2,
        "across": integral(abs(diff(u, last)) ** 2),
        "curvature": integral(u.conj() * diff(u, last, 2)).real,
        "mixed": abs(mixed).max(),
        "slope": diff(rho, 0, sign=1).real.max(),
        "force": expect(-2 * x),
        "moment": integral(abs(u + x * diff(u, 0)) ** 2),
    }


print(json.dumps([{name: float(value) for name, value in observables(**case).items()} for case in json.load(sys.stdin)]))
