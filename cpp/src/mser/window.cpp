#include "mser/window.hpp"

#include <algorithm>

#include "mser/batches.hpp"
#include "mser/rule.hpp"
#include "results.hpp"
#include "summary/block.hpp"

namespace steadyrun::detail {
namespace {

/// True if keeping everything clearly beats the last candidate cut and the threshold. That settles
/// most checks of a steady window, for a fraction of the cost of finding the minimum.
bool clearly_steady(SeriesView x, std::size_t batch_size, double threshold) {
  const std::size_t count = x.size() / batch_size;
  if (count < 4) {
    return false;
  }
  const Batches batches(x, batch_size);
  const std::size_t last = last_candidate(count, Search::half);
  const PowerSums early = batches.moments(0, last, 0);
  const PowerSums late = batches.moments(last, count - last, 0);
  const auto all = static_cast<double>(count);
  const auto kept = static_cast<double>(count - last);
  const PowerSums whole{early.sum + late.sum, early.squares + late.squares};
  const double rounding = 1e-6 * whole.squares;  // a generous bound, cancellation included
  const double at_start =
      mser_statistic(centred_squares(whole.sum, whole.squares, all) + rounding, all);
  const double at_last =
      mser_statistic(centred_squares(late.sum, late.squares, kept) - rounding, kept);
  const auto size = static_cast<double>(batch_size);
  return in_safe_range(whole.squares) && at_start < std::min(at_last, threshold * size * size) &&
         !first_non_finite(x.slice(count * batch_size, x.size() % batch_size));
}

}  // namespace

WindowMSER::WindowMSER(std::size_t batch_size, std::size_t window) : window_(window) {
  options_.batch_size = batch_size;
  options_.threads = 1;
}

void WindowMSER::extend(SeriesView x) {
  const std::size_t count = std::min(x.size(), window_);
  if (buffer_.size() + count > 2 * window_) {
    buffer_.erase(buffer_.begin(), buffer_.end() - static_cast<std::ptrdiff_t>(window_ - count));
  }
  const std::size_t start = buffer_.size();
  if (start + count > buffer_.capacity()) {
    buffer_.reserve(std::min(2 * (start + count), 2 * window_));
  }
  buffer_.resize(start + count);
  for (std::size_t i = 0; i < count; ++i) {
    buffer_[start + i] = x[x.size() - count + i];
  }
  samples_ += x.size();
}

SeriesView WindowMSER::latest() const {
  const std::size_t count = std::min(samples_, window_);
  return SeriesView(buffer_).slice(buffer_.size() - count, count);
}

MSERResult WindowMSER::result() const {
  const SeriesView x = latest();
  const std::size_t dropped = samples_ - x.size();
  MSERResult result = mser(x, options_);
  result.truncation_point += dropped;
  result.total_samples = samples_;
  if (const auto bad = result.converged ? std::nullopt : first_non_finite(x)) {
    result.reason = invalid_reason({dropped + *bad, x[*bad]});
  }
  return result;
}

bool WindowMSER::passes(double threshold) const {
  if (clearly_steady(latest(), options_.batch_size, threshold)) {
    return true;
  }
  const MSERResult result = mser(latest(), options_);
  return result.converged && result.mser_value <= threshold;
}

void WindowMSER::save(ByteWriter& out) const {
  const SeriesView x = latest();
  for (std::size_t i = 0; i < x.size(); ++i) {
    out.real(x[i]);
  }
}

void WindowMSER::load(ByteReader& in, std::size_t samples) {
  samples_ = samples;
  while (buffer_.size() < std::min(samples, window_)) {
    buffer_.push_back(in.real());
  }
}

}  // namespace steadyrun::detail
