/* The strongest baseline: split_step.c as an expert would tune it. One pass per axis, each line transformed, multiplied and
   transformed back by FFTW while it is in cache.
   usage: split_step_fused POINTS THREADS STEPS; for each line of input, takes STEPS steps and prints seconds per step and |u(0, 0)|. */
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
enum { TILE = 16 };
static fftw_plan forward, backward;
static void propagate(double complex *line, double complex *spare, const double complex *factors, int n) {
  fftw_execute_dft(forward, line, spare);
  for (int i = 0; i < n; i++) spare[i] *= factors[i];
  fftw_execute_dft(backward, spare, line);
}
int main(int argc, char **argv) {
  int n = atoi(argv[1]), threads = atoi(argv[2]), steps = atoi(argv[3]);
  double dt = 1e-3, g = 100, *V = malloc(8 * n);
  size_t stride = n + 4;
  double complex *u = fftw_malloc(16 * stride * n), *P = fftw_malloc(16 * n);
  forward = fftw_plan_dft_1d(n, u, u + stride, -1, FFTW_PATIENT);
  backward = fftw_plan_dft_1d(n, u + stride, u, 1, FFTW_PATIENT);
  for (int j = 0; j < n; j++) {
    double k = 2 * M_PI / 20 * (j < n / 2 ? j : j - n), x = -10 + 20. * j / n;
    P[j] = cexp(-.5 * I * k * k * dt) / n;
    V[j] = x * x / 2;
  }
  for (int j = 0; j < n; j++) for (int i = 0; i < n; i++) u[j * stride + i] = exp(-V[i] - V[j]) / sqrt(M_PI);
  double complex *tiles[threads];
#pragma omp parallel num_threads(threads)
  tiles[omp_get_thread_num()] = fftw_malloc(16 * stride * (TILE + 1));
  while (getchar() == '\n') {
    double start = omp_get_wtime();
#pragma omp parallel num_threads(threads)
    {
      double complex *tile = tiles[omp_get_thread_num()], *spare = tile + TILE * stride;
      for (int s = 0; s < steps; s++) {
#pragma omp for
        for (int j = 0; j < n; j++) {
          double *w = (double *)(u + j * stride), th[n], cs[n], sn[n];
          for (int i = 0; i < n; i++) th[i] = -dt * (V[i] + V[j] + g * (w[2 * i] * w[2 * i] + w[2 * i + 1] * w[2 * i + 1]));
          for (int i = 0; i < n; i++) cs[i] = cos(th[i]);
          for (int i = 0; i < n; i++) sn[i] = sin(th[i]);
          for (int i = 0; i < n; i++) {
            double r = w[2 * i], m = w[2 * i + 1];
            w[2 * i] = r * cs[i] - m * sn[i]; w[2 * i + 1] = r * sn[i] + m * cs[i];
          }
          propagate(u + j * stride, spare, P, n);
        }
#pragma omp for
        for (int i = 0; i < n; i += TILE) {
          for (int j = 0; j < n; j++) for (int b = 0; b < TILE; b++) tile[b * stride + j] = u[j * stride + i + b];
          for (int b = 0; b < TILE; b++) propagate(tile + b * stride, spare, P, n);
          for (int j = 0; j < n; j++) for (int b = 0; b < TILE; b++) u[j * stride + i + b] = tile[b * stride + j];
        }
      }
    }
    printf("%g %.15g\n", (omp_get_wtime() - start) / steps, cabs(u[n / 2 * stride + n / 2]));
    fflush(stdout);
  }
}
