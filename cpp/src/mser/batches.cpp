#include "mser/batches.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "summary/block.hpp"
#include "summary/scaling.hpp"

namespace steadyrun::detail {
namespace {

/// The distance from the last sample to the nearest earlier one that differs; 0 if none does.
double last_step(SeriesView x) {
  const double last = x[x.size() - 1];
  for (std::size_t i = x.size(); i-- > 0;) {
    if (x[i] != last) {
      return std::abs(x[i] - last);
    }
  }
  return 0;
}

double largest_distance(SeriesView x, double origin) {
  double largest = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    largest = std::max(largest, std::abs(x[i] - origin));
  }
  return std::min(largest, std::numeric_limits<double>::max());
}

}  // namespace

Batches::Batches(SeriesView x, std::size_t batch_size)
    : samples_(x.slice(0, x.size() / batch_size * batch_size)),
      batch_size_(batch_size),
      count_(x.size() / batch_size),
      pivot_(samples_[samples_.size() - 1]),
      units_{pivot_, 0} {}

bool Batches::looks_tiny() const {
  if (samples_.floats() != nullptr || std::abs(pivot_) > 0x1p-300) {
    return false;
  }
  const double step = last_step(samples_);
  return step > 0 && step < 0x1p-350;
}

void Batches::rescale() {
  const std::size_t size = samples_.size();
  const double largest = largest_distance(samples_, pivot_);
  if (largest == 0) {
    return;
  }
  double late = largest_distance(samples_.slice(size / 2, size - size / 2), pivot_);
  if (late == 0) {
    late = std::min(last_step(samples_), largest);
  }
  // The largest distance goes to the top of the range. If even that starves the late samples, which
  // decide the cut, they come first and early spikes are clamped.
  constexpr int reach = 450;
  constexpr double limit = 0x1p452;
  units_.exponent = std::min(std::ilogb(largest) - reach, std::ilogb(late) + reach);
  rescaled_.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    const double scaled = scaled_difference(samples_[i], pivot_, units_.exponent);
    rescaled_[i] = std::clamp(scaled, -limit, limit);
  }
  samples_ = rescaled_;
  pivot_ = 0;
}

void Batches::values(std::size_t first, std::size_t count, double* out) const {
  const SeriesView part = samples_.slice(first * batch_size_, count * batch_size_);
  const auto across = static_cast<std::ptrdiff_t>(batch_size_) * part.stride();
  with_slices(part, count, batch_size_, across,
              [&](const auto& kernel, const auto& in) { kernel.batch_sums(in, pivot_, out); });
}

std::vector<double> Batches::values() const {
  std::vector<double> all(count_);
  values(0, count_, all.data());
  return all;
}

PowerSums Batches::moments(std::size_t first, std::size_t count, double centre) const {
  const SeriesView part = samples_.slice(first * batch_size_, count * batch_size_);
  const auto across = static_cast<std::ptrdiff_t>(batch_size_) * part.stride();
  return with_slices(part, count, batch_size_, across, [&](const auto& kernel, const auto& in) {
    return kernel.batch_moments(in, pivot_, centre);
  });
}

}  // namespace steadyrun::detail
