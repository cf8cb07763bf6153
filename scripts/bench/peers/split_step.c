/* Baseline: split-step for the trapped 2D condensate, FFTW (measured plans) + OpenMP + libmvec.
   usage: split_step POINTS THREADS STEPS; for each line of input, takes STEPS steps and prints seconds per step and |u(0, 0)|. */
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  int n = atoi(argv[1]), threads = atoi(argv[2]), steps = atoi(argv[3]);
  double dt = 1e-3, g = 100;
  size_t N = (size_t)n * n;
  omp_set_num_threads(threads); fftw_init_threads(); fftw_plan_with_nthreads(threads);
  double complex *u = fftw_malloc(16 * N), *P = malloc(16 * n);
  double *V = malloc(8 * N);
  fftw_plan fwd = fftw_plan_dft_2d(n, n, u, u, -1, FFTW_MEASURE), bwd = fftw_plan_dft_2d(n, n, u, u, 1, FFTW_MEASURE);
  for (int j = 0; j < n; j++) {
    double k = 2 * M_PI / 20 * (j < n / 2 ? j : j - n);
    P[j] = cexp(-.5 * I * k * k * dt) / n;
    for (int i = 0; i < n; i++) {
      double x = -10 + 20. * i / n, y = -10 + 20. * j / n;
      u[(size_t)j * n + i] = exp(-(x * x + y * y) / 2) / sqrt(M_PI);
      V[(size_t)j * n + i] = (x * x + y * y) / 2;
    }
  }
  while (getchar() == '\n') {
    double start = omp_get_wtime();
    for (int s = 0; s < steps; s++) {
#pragma omp parallel for
      for (int j = 0; j < n; j++) {
        double *w = (double *)(u + (size_t)j * n), *q = V + (size_t)j * n, th[n], cs[n], sn[n];
        for (int i = 0; i < n; i++) th[i] = -dt * (q[i] + g * (w[2 * i] * w[2 * i] + w[2 * i + 1] * w[2 * i + 1]));
        for (int i = 0; i < n; i++) cs[i] = cos(th[i]);
        for (int i = 0; i < n; i++) sn[i] = sin(th[i]);
        for (int i = 0; i < n; i++) {
          double r = w[2 * i], m = w[2 * i + 1];
          w[2 * i] = r * cs[i] - m * sn[i]; w[2 * i + 1] = r * sn[i] + m * cs[i];
        }
      }
      fftw_execute(fwd);
#pragma omp parallel for
      for (int j = 0; j < n; j++) for (int i = 0; i < n; i++) u[(size_t)j * n + i] *= P[j] * P[i];
      fftw_execute(bwd);
    }
    printf("%g %.15g\n", (omp_get_wtime() - start) / steps, cabs(u[N / 2 + n / 2]));
    fflush(stdout);
  }
}
