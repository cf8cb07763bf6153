/* Baseline: compact ADI for the free Gaussian packet (Gaspar et al. 2014, Example 1), pivots precomputed, OpenMP.
   usage: adi INTERVALS THREADS STEPS; for each line of input, takes STEPS steps and prints seconds per step and |u(0, 0)|. */
#include <complex.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
typedef double complex z;
static z exact(double x, double y, double t) {
  return I / (I - 4 * t) * cexp(-I * ((x - 1) * (x - 1) + (y - 1) * (y - 1) + I * 2.5 * (x - 1) + I * 6.25 * t) / (I - 4 * t));
}
int main(int argc, char **argv) {
  int J = atoi(argv[1]), threads = atoi(argv[2]), steps = atoi(argv[3]);
  size_t n = J + 1; double h = 20. / J, dt = 1. / 200, r = .5 * dt / h / h;
  omp_set_num_threads(threads);
  z *u = calloc((n + 4) * n, 16), *w = calloc(n * n, 16), *p = calloc(n, 16), *c = calloc(n, 16);
  z off = 1. / 12 - I * r, diag = 10. / 12 + 2 * I * r;
  z alpha = conj(off) / off, beta = conj(diag) - alpha * diag; /* A^-1 conj(A) = alpha + beta A^-1 */
  for (int i = 1; i < J; i++) { p[i] = 1 / (diag - off * c[i - 1]); c[i] = off * p[i]; }
  for (int j = 1; j < J; j++) for (int i = 1; i < J; i++) u[j * n + i] = exact(-10 + i * h, -10 + j * h, 0);
  while (getchar() == '\n') {
    double start = omp_get_wtime();
#pragma omp parallel
    for (int s = 0; s < steps; s++) {
#pragma omp for
      for (int j = 1; j < J; j += 4) { /* four rows at once hide the recurrence's latency */
        z *a = u + j * n, t[n][4], last[4] = {0};
        for (int i = 1; i < J; i++) for (int b = 0; b < 4; b++) t[i][b] = last[b] = p[i] * a[b * n + i] - c[i] * last[b];
        for (int b = 0; b < 4; b++) last[b] = 0;
        for (int i = J - 1; i > 0; i--) for (int b = 0; b < 4; b++) {
          last[b] = t[i][b] - c[i] * last[b];
          a[b * n + i] = alpha * a[b * n + i] + beta * last[b];
        }
      }
      int id = omp_get_thread_num(), lo = 1 + (J - 1) * id / threads, hi = 1 + (J - 1) * (id + 1) / threads;
      for (int j = 1; j < J; j++) for (int i = lo; i < hi; i++) w[j * n + i] = p[j] * u[j * n + i] - c[j] * w[(j - 1) * n + i];
      for (int j = J - 1; j > 0; j--) for (int i = lo; i < hi; i++) {
        w[j * n + i] -= c[j] * w[(j + 1) * n + i];
        u[j * n + i] = alpha * u[j * n + i] + beta * w[j * n + i];
      }
#pragma omp barrier
    }
    printf("%g %.15g\n", (omp_get_wtime() - start) / steps, cabs(u[J / 2 * n + J / 2]));
    fflush(stdout);
  }
}
