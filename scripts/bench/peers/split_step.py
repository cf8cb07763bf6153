"""Baseline: the split-step script a SciPy user writes.
usage: POINTS THREADS STEPS; for each line of input, takes STEPS steps and prints seconds per step and |u(0, 0)|."""
import sys, time
import numpy as np
from scipy import fft
n, threads, steps = map(int, sys.argv[1:4])
dt, g = 1e-3, 100
x = -10 + 20 * np.arange(n) / n
k = 2 * np.pi * fft.fftfreq(n, 20 / n)
V = (x**2 + x[:, None]**2) / 2
u = np.exp(-V).astype(complex) / np.sqrt(np.pi)
P = np.exp(-.5j * dt * (k**2 + k[:, None]**2))
while sys.stdin.readline():
    start = time.perf_counter()
    for _ in range(steps):
        u *= np.exp(-1j * dt * (V + g * (u.real**2 + u.imag**2)))
        u = fft.fft2(u, workers=threads, overwrite_x=True)
        u *= P
        u = fft.ifft2(u, workers=threads, overwrite_x=True)
    print((time.perf_counter() - start) / steps, abs(u[n // 2, n // 2]), flush=True)
