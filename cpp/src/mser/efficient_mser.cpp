#include "steadyrun/efficient_mser.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <variant>

#include "mser/whole_run.hpp"
#include "mser/window.hpp"
#include "options.hpp"
#include "serial/checkpoint.hpp"

namespace steadyrun {
namespace {

using Rule = std::variant<detail::WholeRunMSER, detail::WindowMSER>;

Rule rule_for(const EfficientMSEROptions& options) {
  detail::validate_count("batch_size", options.batch_size, 1);
  detail::validate_count("check_interval", options.check_interval, 1);
  detail::validate_count("min_samples", options.min_samples);
  if (options.threshold && (*options.threshold <= 0 || !std::isfinite(*options.threshold))) {
    throw std::invalid_argument("threshold must be positive and finite, got " +
                                detail::number_text(*options.threshold, 15));
  }
  if (!options.window) {
    return detail::WholeRunMSER(options.batch_size);
  }
  // With fewer than four batches there is one candidate cut, and no check could ever pass.
  detail::validate_count("window", *options.window, 4 * options.batch_size);
  return detail::WindowMSER(options.batch_size, *options.window);
}

}  // namespace

struct EfficientMSER::State {
  explicit State(const EfficientMSEROptions& given) : options(given), rule(rule_for(given)) {
    plan();
  }

  /// Sets how many samples `add` may buffer: up to the next check.
  void plan() {
    room = std::min(buffer.size(), options.check_interval - flushed % options.check_interval);
  }

  void take(SeriesView x) {
    std::visit([&](auto& kind) { kind.extend(x); }, rule);
    flushed += x.size();
  }

  void flush() {
    take(SeriesView(buffer.data(), waiting));
    waiting = 0;
  }

  void check() {
    const double threshold = options.threshold.value_or(std::numeric_limits<double>::infinity());
    passed = flushed >= options.min_samples &&
             std::visit([&](auto& kind) { return kind.passes(threshold); }, rule);
  }

  /// Calls `use` on the rule as it would be after a flush.
  template <class Use>
  auto with_everything(const Use& use) const {
    if (waiting == 0) {
      return std::visit(use, rule);
    }
    State copy = *this;
    copy.flush();
    return std::visit(use, copy.rule);
  }

  EfficientMSEROptions options;
  Rule rule;
  bool passed = false;
  std::size_t flushed = 0;
  std::size_t waiting = 0;
  std::size_t room = 0;
  std::array<double, 320> buffer{};
};

EfficientMSER::EfficientMSER(const EfficientMSEROptions& options)
    : state_(std::make_unique<State>(options)) {}

EfficientMSER::EfficientMSER(const EfficientMSER& other)
    : state_(std::make_unique<State>(*other.state_)) {}

EfficientMSER& EfficientMSER::operator=(const EfficientMSER& other) {
  return *this = EfficientMSER(other);
}

EfficientMSER::EfficientMSER(EfficientMSER&& other) noexcept = default;
EfficientMSER& EfficientMSER::operator=(EfficientMSER&& other) noexcept = default;
EfficientMSER::~EfficientMSER() = default;

bool EfficientMSER::add(double value) {
  State& state = *state_;
  if (state.waiting + 1 < state.room) {
    state.buffer[state.waiting++] = value;
    return state.passed;
  }
  state.buffer[state.waiting] = value;
  state.take(SeriesView(state.buffer.data(), state.waiting + 1));
  state.waiting = 0;
  state.plan();
  if (state.flushed % state.options.check_interval == 0) {
    state.check();
  }
  return state.passed;
}

bool EfficientMSER::extend(SeriesView values) {
  State& state = *state_;
  state.flush();
  // A check overrules all earlier ones, so only the last that falls in these samples is made.
  const std::size_t after_check = (state.flushed + values.size()) % state.options.check_interval;
  const std::size_t checked = values.size() - std::min(after_check, values.size());
  if (checked > 0) {
    state.take(values.slice(0, checked));
    state.check();
  }
  state.take(values.slice(checked, values.size() - checked));
  state.plan();
  return state.passed;
}

bool EfficientMSER::converged() const noexcept { return state_->passed; }

std::size_t EfficientMSER::samples() const noexcept { return state_->flushed + state_->waiting; }

const EfficientMSEROptions& EfficientMSER::options() const noexcept { return state_->options; }

MSERResult EfficientMSER::result() const {
  MSERResult result = state_->with_everything([](const auto& rule) { return rule.result(); });
  if (result.converged && samples() < options().min_samples) {
    result.converged = false;
    result.reason = "Too few samples: min_samples is " + std::to_string(options().min_samples) +
                    ", so run longer.";
  } else if (result.converged && options().threshold && result.mser_value > *options().threshold) {
    result.converged = false;
    result.reason = "The statistic, " + detail::number_text(result.mser_value) +
                    ", is above the threshold of " + detail::number_text(*options().threshold) +
                    ": run longer.";
  }
  return result;
}

std::string EfficientMSER::save() const {
  detail::ByteWriter out;
  out.integer(options().batch_size);
  out.integer(options().check_interval);
  out.integer(options().min_samples);
  detail::write_optional(out, options().threshold);
  detail::write_optional(out, options().window);
  out.integer(samples());
  out.integer(state_->passed ? 1 : 0);
  state_->with_everything([&](const auto& rule) { rule.save(out); });
  return detail::seal_checkpoint(detail::CheckpointKind::efficient_mser, out.bytes());
}

EfficientMSER EfficientMSER::load(std::string_view checkpoint) {
  const auto parse = [](detail::ByteReader& in) {
    EfficientMSEROptions options;
    options.batch_size = detail::read_count(in);
    options.check_interval = detail::read_count(in);
    options.min_samples = detail::read_count(in);
    options.threshold = detail::read_optional_real(in);
    options.window = detail::read_optional_count(in);
    EfficientMSER detector(options);
    State& state = *detector.state_;
    state.flushed = detail::read_count(in);
    state.passed = detail::read_flag(in);
    std::visit([&](auto& rule) { rule.load(in, state.flushed); }, state.rule);
    state.plan();
    return detector;
  };
  return detail::parse_checkpoint(detail::CheckpointKind::efficient_mser, checkpoint, parse);
}

}  // namespace steadyrun
