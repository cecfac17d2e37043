/* The header as strict C99, on answers that can be worked out by hand. */
#include <stdio.h>

#include "steadyrun/steadyrun.h"

static int failures = 0;

#define CHECK(passed) \
  ((passed) ? 0 : (++failures, printf("line %d: failed: %s\n", __LINE__, #passed)))

static int near(double value, double expected) {
  return (value - expected) * (value - expected) < 1e-18;
}

static double scaled_ratio(const double* means, size_t count, void* scale) {
  return count == 2 ? *(const double*)scale * means[0] / means[1] : 0;
}

enum { steps = 1024 };

static struct {
  float load;
  double energy;
} history[steps];

int main(void) {
  for (int t = 0; t < steps; ++t) {
    history[t].load = (float)(1 + 2 * (t % 2));
    history[t].energy = 10 + 4 * (t % 2);
  }
  const steadyrun_column columns[] = {
      {"energy", {&history[0].energy, steps, sizeof history[0], STEADYRUN_TYPE_DOUBLE}},
      {"load", {&history[0].load, steps, sizeof history[0], STEADYRUN_TYPE_FLOAT}}};
  steadyrun_options options = steadyrun_options_init();
  options.fixed_warmup = 1;
  steadyrun_estimate e = steadyrun_estimate_init();
  CHECK(steadyrun_analyze_series(columns[1].samples, &options, &e) == 0 && near(e.mean, 2));

  steadyrun_quantity weighted = steadyrun_quantity_init();
  weighted.column = "energy";
  weighted.weights = "load";
  CHECK(steadyrun_analyze_derived(&weighted, columns, 2, &options, &e) == 0 && near(e.mean, 13));

  const char* const arguments[] = {"energy", "load"};
  double scale = 0.5;
  steadyrun_quantity ratio = steadyrun_quantity_init();
  ratio.function = scaled_ratio;
  ratio.context = &scale;
  ratio.arguments = arguments;
  ratio.argument_count = 2;
  CHECK(steadyrun_analyze_derived(&ratio, columns, 2, &options, &e) == 0 && near(e.mean, 3));

  const double _Complex z[] = {1, 2, 3, 6};
  const steadyrun_series chain = {z, 4, 0, STEADYRUN_TYPE_DOUBLE_COMPLEX};
  steadyrun_scan scan = steadyrun_scan_init();
  CHECK(steadyrun_binning_scan(chain, NULL, &scan) == 0 && scan.is_complex);
  CHECK(near(scan.mean.re, 3) && near(scan.mean.im, 0) && scan.points == 1);
  CHECK(near(scan.curve[0].standard_error * scan.curve[0].standard_error, 14.0 / 12));
  return failures == 0 ? 0 : 1;
}
