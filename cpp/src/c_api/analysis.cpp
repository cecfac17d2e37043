#include "c_api/convert.hpp"
#include "steadyrun/analyze.hpp"

using namespace steadyrun;
using namespace steadyrun::c_api;

const char* steadyrun_status_name(int status) {
  const bool known = status >= 0 && status <= STEADYRUN_STATUS_INVALID_DATA;
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it views a whole literal
  return known ? to_string(static_cast<Status>(status)).data() : "unknown";
}

steadyrun_error steadyrun_analyze(const double* samples, size_t count,
                                  const steadyrun_options* options, steadyrun_estimate* estimate) {
  return steadyrun_analyze_series(steadyrun_doubles(samples, count), options, estimate);
}

steadyrun_error steadyrun_analyze_series(steadyrun_series samples, const steadyrun_options* options,
                                         steadyrun_estimate* estimate) {
  return estimated(estimate,
                   [&] { return analyze(view_of(samples, "samples"), config_of(options)); });
}

steadyrun_error steadyrun_analyze_replications(const steadyrun_series* runs, size_t count,
                                               const steadyrun_options* options,
                                               steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    return analyze_replications(views_of(runs, count, "runs"), config_of(options));
  });
}
