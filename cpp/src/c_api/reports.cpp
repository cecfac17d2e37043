// What a monitor has found, alone or pooled with others.
#include "c_api/convert.hpp"
#include "c_api/joined.hpp"
#include "c_api/monitor.hpp"
#include "options.hpp"

using namespace steadyrun;
using namespace steadyrun::c_api;

namespace {

/// Where a report goes. It is all checked first, so that a refusal writes nothing.
class Recipient {
 public:
  Recipient(steadyrun_estimate* estimates, std::size_t count, steadyrun_progress* progress,
            const Monitor& monitor)
      : progress_(progress) {
    if (count != monitor.metrics().size() && (count != 0 || estimates != nullptr)) {
      throw std::invalid_argument("estimates must be one for each metric, which is " +
                                  std::to_string(monitor.metrics().size()) + ", got " +
                                  std::to_string(count));
    }
    estimates_ = elements_of(estimates, count);
    if (progress != nullptr) {
      size_of(progress);
    }
  }

  void take(const MonitorReport& report, std::size_t samples, const Monitor& longest) const {
    for (std::size_t i = 0; i < estimates_.size(); ++i) {
      deliver(converted(report.estimates[i]), estimates_[i]);
    }
    if (progress_ != nullptr) {
      steadyrun_progress out = steadyrun_progress_init();
      out.samples = samples;
      out.required_samples = report.required_samples.value_or(0);
      out.next_check = longest.next_check().value_or(0);
      out.done = report.done ? 1 : 0;
      out.converged = report.converged ? 1 : 0;
      copy_text(report.reason, out.reason);
      deliver(out, progress_);
    }
  }

 private:
  std::vector<steadyrun_estimate*> estimates_;
  steadyrun_progress* progress_;
};

void pool(const std::vector<Monitor>& monitors, int ended, steadyrun_estimate* estimates,
          std::size_t metrics, steadyrun_progress* progress) {
  const MonitorReport report = ended != 0 ? Monitor::final_pool(monitors) : Monitor::pool(monitors);
  const Monitor* longest = &monitors.front();
  std::size_t samples = 0;
  for (const Monitor& monitor : monitors) {
    samples += monitor.samples();
    longest = monitor.samples() > longest->samples() ? &monitor : longest;
  }
  Recipient(estimates, metrics, progress, *longest).take(report, samples, *longest);
}

}  // namespace

steadyrun_error steadyrun_monitor_result(const steadyrun_monitor* monitor, size_t metric,
                                         steadyrun_estimate* estimate) {
  return estimated(estimate, [&] {
    const Monitor& held = required(monitor, "monitor").held;
    if (metric >= held.metrics().size()) {
      throw std::invalid_argument("metric must be below " + std::to_string(held.metrics().size()) +
                                  ", got " + std::to_string(metric));
    }
    return held.result(held.metrics()[metric].name);
  });
}

steadyrun_error steadyrun_monitor_progress(const steadyrun_monitor* monitor,
                                           steadyrun_progress* progress) {
  return progress == nullptr ? guarded([] { refuse_null("progress"); })
                             : steadyrun_monitor_report(monitor, 0, nullptr, 0, progress);
}

steadyrun_error steadyrun_monitor_report(const steadyrun_monitor* monitor, int ended,
                                         steadyrun_estimate* estimates, size_t metrics,
                                         steadyrun_progress* progress) {
  return guarded([&] {
    const Monitor& held = required(monitor, "monitor").held;
    const Recipient recipient(estimates, metrics, progress, held);
    recipient.take(ended != 0 ? held.final_report() : held.report(), held.samples(), held);
  });
}

steadyrun_error steadyrun_pool_monitors(steadyrun_monitor* const* monitors, size_t count, int ended,
                                        steadyrun_estimate* estimates, size_t metrics,
                                        steadyrun_progress* progress) {
  return guarded([&] {
    const auto held = [](const steadyrun_monitor* one) { return required(one, "a monitor").held; };
    pool(each_of(monitors, count, "monitors", held), ended, estimates, metrics, progress);
  });
}

steadyrun_error steadyrun_pool_checkpoints(const void* checkpoints, size_t size, size_t count,
                                           int threads, int ended, steadyrun_estimate* estimates,
                                           size_t metrics, steadyrun_progress* progress) {
  return guarded([&] {
    detail::validate_threads(threads);
    std::vector<Monitor> monitors;
    for (const std::string_view bytes :
         split_joined(bytes_of(checkpoints, size, "checkpoints"), count, "checkpoint")) {
      monitors.push_back(from_bytes("checkpoint " + std::to_string(monitors.size()),
                                    [&] { return Monitor::load(bytes, usable_threads(threads)); }));
    }
    pool(monitors, ended, estimates, metrics, progress);
  });
}
