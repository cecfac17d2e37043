#include "serial/packed_results.hpp"

#include <cstdint>
#include <optional>
#include <vector>

#include "serial/bytes.hpp"

namespace steadyrun::detail {
namespace {

template <class E>
auto reals_of(E& e) {
  return std::vector{&e.mean,
                     &e.ci.low,
                     &e.ci.high,
                     &e.half_width,
                     &e.relative_precision,
                     &e.standard_error,
                     &e.std,
                     &e.effective_samples,
                     &e.statistical_inefficiency,
                     &e.confidence};
}

void save_estimate(ByteWriter& out, const Estimate& estimate) {
  for (const double* value : reals_of(estimate)) {
    out.real(*value);
  }
  out.integer(estimate.warmup);
  out.integer(estimate.samples);
  out.integer(static_cast<std::uint64_t>(estimate.method));
  out.integer(static_cast<std::uint64_t>(estimate.status));
  out.integer(estimate.converged ? 1 : 0);
  out.text(estimate.reason);
  for (const auto& count : {estimate.required_samples, estimate.first_invalid}) {
    out.integer(count ? *count : absent_count);
  }
}

Estimate load_estimate(ByteReader& in) {
  Estimate estimate;
  for (double* value : reals_of(estimate)) {
    *value = in.real();
  }
  estimate.warmup = static_cast<std::size_t>(in.integer());
  estimate.samples = static_cast<std::size_t>(in.integer());
  estimate.method = static_cast<Method>(in.integer());
  estimate.status = static_cast<Status>(in.integer());
  estimate.converged = in.integer() != 0;
  estimate.reason = in.text();
  for (auto* count : {&estimate.required_samples, &estimate.first_invalid}) {
    if (const std::uint64_t value = in.integer(); value != absent_count) {
      *count = static_cast<std::size_t>(value);
    }
  }
  return estimate;
}

}  // namespace

std::string pack_estimate(const Estimate& estimate) {
  ByteWriter out;
  save_estimate(out, estimate);
  return out.bytes();
}

Estimate unpack_estimate(std::string_view bytes) {
  ByteReader in(bytes);
  return load_estimate(in);
}

std::string pack_report(const MonitorReport& report) {
  ByteWriter out;
  out.integer(report.done ? 1 : 0);
  out.integer(report.converged ? 1 : 0);
  out.integer(report.required_samples.value_or(0));
  out.text(report.reason);
  for (const Estimate& estimate : report.estimates) {
    save_estimate(out, estimate);
  }
  return out.bytes();
}

MonitorReport unpack_report(std::string_view bytes) {
  ByteReader in(bytes);
  MonitorReport report;
  report.done = in.integer() != 0;
  report.converged = in.integer() != 0;
  if (const std::uint64_t required = in.integer(); required > 0) {
    report.required_samples = static_cast<std::size_t>(required);
  }
  report.reason = in.text();
  while (in.remaining() > 0) {
    report.estimates.push_back(load_estimate(in));
  }
  return report;
}

}  // namespace steadyrun::detail
