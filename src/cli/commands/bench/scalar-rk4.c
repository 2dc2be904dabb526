// The speed yardstick: the benchmark fan on one core, by plain double-precision RK4 over a
// cubic B-spline, as a careful person would write it in C. Prints its time and each ray's group path as JSON.
//   cc -O3 -march=native -ffast-math scalar-rk4.c -lm -o scalar-rk4 && ./scalar-rk4
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { HEIGHTS = 201, LATITUDES = 241 };
static const double R = 6371.2, DEG = M_PI / 180, HEIGHT_STEP = 4, LAT_FROM = 40 * DEG, LAT_STEP = 0.2 * DEG;
static const double GYRO_MHZ = 0.85, STEP_KM = 5, CEILING_KM = 700;
static double spline[LATITUDES][HEIGHTS];  // plasma frequency squared, MHz^2

static void fit(double *v, int n, int stride) {  // node values to B-spline coefficients
  double c[LATITUDES] = {0};
  for (int i = 1; i < n - 1; i++) {
    c[i] = 1 / (4 - c[i - 1]);
    v[i * stride] = (6 * v[i * stride] - v[(i - 1) * stride]) * c[i];
  }
  for (int i = n - 2; i > 0; i--) v[i * stride] -= c[i] * v[(i + 1) * stride];
}

static inline int weights(double u, int n, double *w, double *d) {
  u = fmin(fmax(u, 1), n - 3);
  double t = u - floor(u), s = 1 - t;
  w[0] = s * s * s / 6, w[3] = t * t * t / 6, w[1] = 2. / 3 - t * t + 3 * w[3], w[2] = 1 - w[0] - w[1] - w[3];
  d[0] = -s * s / 2, d[3] = t * t / 2, d[1] = 1.5 * t * t - 2 * t, d[2] = -d[0] - d[1] - d[3];
  return (int)u - 1;
}

static inline double dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

// Haselgrove's equations in Cartesian form over group path; y is position, then wave vector.
static inline void slope(const double *y, double perMHz, double mode, double *out) {
  const double *k = y + 3, r = sqrt(dot(y, y)), ir = 1 / r, u[3] = {y[0] * ir, y[1] * ir, y[2] * ir}, s = u[2];
  double a[4], da[4], b[4], db[4], X = 0, Xr = 0, Xlat = 0;
  int i = weights((r - R) / HEIGHT_STEP, HEIGHTS, a, da), j = weights((asin(s) - LAT_FROM) / LAT_STEP, LATITUDES, b, db);
  for (int n = 0; n < 4; n++) {
    const double *c = &spline[j + n][i];
    double v = dot(c, a) + c[3] * a[3];
    X += v * b[n], Xlat += v * db[n], Xr += (dot(c, da) + c[3] * da[3]) * b[n];
  }
  X *= perMHz * perMHz, Xr *= perMHz * perMHz / HEIGHT_STEP, Xlat *= perMHz * perMHz / LAT_STEP * ir / sqrt(1 - s * s);

  double q = R * ir, y0 = GYRO_MHZ * perMHz * q * q * q, Y[3] = {-3 * y0 * s * u[0], -3 * y0 * s * u[1], y0 * (1 - 3 * s * s)};
  double Y2 = dot(Y, Y), k2 = dot(k, k), kY = dot(k, Y), ku = dot(k, u), along = kY / k2, L = kY * along, T = Y2 - L, U = 1 - X;
  double root = mode * sqrt(T * T + 4 * L * U * U), iroot = 1 / root, iD = 1 / (2 * U - T + root), m = 2 * X * U * iD * iD;
  // Derivatives of n^2 by X, by Y^2 across the wave vector, and by Y^2 along it.
  double nX = -2 * (U - X) * iD - m * (2 + 4 * L * U * iroot), nT = m * (T * iroot - 1), nL = 2 * m * U * U * iroot;
  double group = 1 / (k2 - X * nX - T * nT - L * nL), c = (nL - nT) * along;
  double radial = nX / 2 * (Xr - Xlat * s) + (c * (6 * y0 * s * ku - 3 * kY) - 3 * nT * (Y2 + y0 * y0 * s * s)) * ir;
  double axial = nX / 2 * Xlat + 3 * y0 * (nT * y0 * s - c * ku) * ir;
  for (int n = 0; n < 3; n++) {
    out[n] = (k[n] - c * (Y[n] - along * k[n])) * group;
    out[3 + n] = (radial * u[n] - 3 * c * y0 * s * ir * k[n] + (n == 2) * axial) * group;
  }
}

static double groupPathKm(double elevation, double MHz, double mode) {  // 0 where the ray escapes
  double c = cos(55 * DEG), s = sin(55 * DEG), up = sin(elevation), north = cos(elevation) * cos(20 * DEG);
  double y[6] = {R * c, 0, R * s, up * c - north * s, cos(elevation) * sin(20 * DEG), up * s + north * c}, f[4][6], t[6], before = R;
  for (int n = 0; n < 4000; n++) {
    for (int stage = 0; stage < 4; stage++) {
      for (int i = 0; i < 6; i++) t[i] = y[i] + (stage ? f[stage - 1][i] * (stage < 3 ? STEP_KM / 2 : STEP_KM) : 0);
      slope(t, 1 / MHz, mode, f[stage]);
    }
    for (int i = 0; i < 6; i++) y[i] += STEP_KM / 6 * (f[0][i] + 2 * (f[1][i] + f[2][i]) + f[3][i]);
    double r = sqrt(dot(y, y));
    if (r < R) return (n + (before - R) / (before - r)) * STEP_KM;
    if (r > R + CEILING_KM) break;
    before = r;
  }
  return 0;
}

int main(void) {
  for (int j = 0; j < LATITUDES; j++) {
    for (int i = 0; i < HEIGHTS; i++) {
      double h = i * HEIGHT_STEP, z = (h - 280) / 50, e = (h - 260) / 150, fromPole = R * (M_PI / 2 - LAT_FROM - j * LAT_STEP);
      spline[j][i] = 49 * exp((1 - z - exp(-z)) / 2) * (1 + 0.15 * exp(-e * e) * cos(2 * M_PI * (fromPole / 300 + h / 200)));
    }
    fit(spline[j], HEIGHTS, 1);
  }
  for (int i = 0; i < HEIGHTS; i++) fit(&spline[0][i], LATITUDES, HEIGHTS);

  static double pathKm[2 * 256 * 256];
  int rays = 0;
  clock_t start = clock();
  for (int mode = 1; mode >= -1; mode -= 2)
    for (int f = 0; f < 256; f++)
      for (int e = 0; e < 256; e++) pathKm[rays++] = groupPathKm((10 + e * 0.275) * DEG, 3 + f * 0.035, mode);
  printf("{\"traceS\": %.3f, \"groupPathKm\": [", (double)(clock() - start) / CLOCKS_PER_SEC);
  for (int i = 0; i < rays; i++) printf(i ? ",%.4f" : "%.4f", pathKm[i]);
  puts("]}");
}
