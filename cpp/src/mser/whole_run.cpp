#include "mser/whole_run.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "mser/rule.hpp"
#include "results.hpp"
#include "serial/checkpoint.hpp"

namespace steadyrun::detail {
namespace {

constexpr std::size_t buffer_size = 2048;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Turns the scaled first sample of a batch, and its scaled sum of differences, into its mean.
struct MeanOf {
  MeanOf(std::size_t batch_size, double scale)
      : share(1 / static_cast<double>(batch_size)), unscale(1 / scale) {}
  template <class Value>
  Value operator()(Value anchor, Value sum) const {
    return (anchor + sum * share) * unscale;
  }

  double share;
  double unscale;
};

/// The same arithmetic as `take_one`, on one batch or on a vector of them.
template <class Sample>
auto batch_mean(const Sample& sample, std::ptrdiff_t size, double scale, const MeanOf& mean_of) {
  const auto anchor = sample(0) * scale;
  decltype(sample(0)) sum{};
  for (std::ptrdiff_t t = 1; t < size; ++t) {
    sum += sample(t) * scale - anchor;
  }
  return mean_of(anchor, sum);
}

/// A `fixed_size` above 0 also promises a stride of 1. False if a mean is not finite.
template <std::ptrdiff_t fixed_size, class T>
bool batch_means(const T* data, std::ptrdiff_t stride, std::size_t count, std::size_t batch_size,
                 double scale, double* out) {
  const auto size = fixed_size > 0 ? fixed_size : static_cast<std::ptrdiff_t>(batch_size);
  const std::ptrdiff_t step = fixed_size > 0 ? 1 : stride;
  const auto end = static_cast<std::ptrdiff_t>(count);
  const MeanOf mean_of(batch_size, scale);
  std::ptrdiff_t b = 0;
  bool finite = true;
#ifdef __GNUC__
  // Two batches at a time: compilers do not vectorise an odd stride by themselves.
  using Pair = double __attribute__((vector_size(16)));
  Pair zeros{};
  for (; b + 2 <= end; b += 2) {
    const T* first = data + b * size * step;
    __builtin_prefetch(data + std::min(b + 64, end - 1) * size * step);
    const auto sample = [&](std::ptrdiff_t t) {
      return Pair{first[t * step], first[(size + t) * step]};
    };
    const Pair means = batch_mean(sample, size, scale, mean_of);
    std::memcpy(out + b, &means, sizeof means);
    zeros += means * 0;
  }
  finite = zeros[0] + zeros[1] == 0;
#endif
  for (; b < end; ++b) {
    const auto sample = [&](std::ptrdiff_t t) -> double { return data[(b * size + t) * step]; };
    out[b] = batch_mean(sample, size, scale, mean_of);
    finite &= std::isfinite(out[b]);
  }
  return finite;
}

}  // namespace

WholeRunMSER::WholeRunMSER(std::size_t batch_size) : batch_size_(batch_size), scale_(1) {
  for (std::size_t reach = 1; batch_size > 1 && reach < 2 * batch_size; reach *= 2) {
    scale_ /= 2;
  }
}

void WholeRunMSER::take_one(double value) {
  if (!std::isfinite(value)) {
    invalid_ = InvalidSample{samples_, value};
    return;
  }
  ++samples_;
  if (filled_++ == 0) {
    anchor_ = value * scale_;
  } else {
    sum_ += value * scale_ - anchor_;
  }
  if (filled_ == batch_size_) {
    constexpr double largest = std::numeric_limits<double>::max();  // rounding may pass it
    buffer_[waiting_++] = std::clamp(MeanOf(batch_size_, scale_)(anchor_, sum_), -largest, largest);
    filled_ = 0;
    anchor_ = sum_ = 0;
  }
}

std::size_t WholeRunMSER::take_batches(SeriesView x) {
  const std::size_t count = std::min(x.size() / batch_size_, buffer_size - waiting_);
  double* out = &buffer_[waiting_];
  const auto means_of = [&](const auto* data) {
    return batch_size_ == 5 && x.stride() == 1
               ? batch_means<5>(data, 1, count, batch_size_, scale_, out)
               : batch_means<0>(data, x.stride(), count, batch_size_, scale_, out);
  };
  const bool finite = x.floats() != nullptr ? means_of(x.floats()) : means_of(x.doubles());
  const auto sound = [](double mean) { return std::isfinite(mean); };
  const std::size_t taken =
      finite ? count : static_cast<std::size_t>(std::find_if_not(out, out + count, sound) - out);
  waiting_ += taken;
  samples_ += taken * batch_size_;
  return taken * batch_size_;
}

void WholeRunMSER::extend(SeriesView x) {
  buffer_.resize(buffer_size);
  const std::size_t end = samples_ + x.size();
  for (std::size_t done = 0; done < x.size() && !invalid_;) {
    const std::size_t left = x.size() - done;
    const std::size_t taken =
        filled_ == 0 && left >= batch_size_ ? take_batches(x.slice(done, left)) : 0;
    if (taken == 0) {
      take_one(x[done++]);
    }
    done += taken;
    if (waiting_ == buffer_size) {
      flush();
    }
  }
  samples_ = end;
}

void WholeRunMSER::sum_waiting() {
  const double origin = scan_->units.origin;
  const double factor = scan_->factor;
  Sums sums = since_scan_;
  for (std::size_t i = summed_; i < waiting_; ++i) {
    const double value = (buffer_[i] - origin) * factor;
    sums.sum += value;
    sums.squares += value * value;
    sums.all_zero &= buffer_[i] == origin;
  }
  since_scan_ = sums;
  summed_ = waiting_;
}

void WholeRunMSER::flush() {
  if (scan_ && summed_ == 0 && waiting_ == buffer_size) {
    scan_.reset();  // checks are so far apart that the bounds would not repay their upkeep
  } else if (scan_) {
    sum_waiting();
  }
  series_.extend(SeriesView(buffer_.data(), waiting_));
  waiting_ = summed_ = 0;
}

BlockSeries WholeRunMSER::all_means() const {
  BlockSeries all = series_;
  all.extend(SeriesView(buffer_.data(), waiting_));
  return all;
}

WholeRunMSER::Scan::Scan(const BlockSeries& series)
    : units(units_of({&series})),
      factor(std::ldexp(1.0, -units.exponent)),
      batches(series.samples()),
      block_length(series.block_length()) {
  NormalisedBlocks normalised = normalise(series, units);
  means = std::move(normalised.means);
  squares = std::move(normalised.squares);
  // Sums about the origin, which every cut keeps, so that they do not cancel.
  const auto length = static_cast<double>(block_length);
  auto count = static_cast<double>(normalised.tail_length);
  double sum = count * normalised.tail_mean;
  double raw_squares = normalised.tail_squares + sum * normalised.tail_mean;
  for (std::size_t cut = means.size(); cut-- > 0;) {
    count += length;
    sum += length * means[cut];
    raw_squares += squares[cut] + length * means[cut] * means[cut];
    means[cut] = sum / count;
    squares[cut] = std::max(raw_squares - sum * means[cut], 0.0);
  }
  const std::size_t last = last_candidate(batches);
  EarliestMinimum least;
  for (std::size_t cut = 0; cut <= last; ++cut) {
    least_before_last = least.statistic;
    least.offer(cut, statistic(cut, 0, {}));
  }
  best = least.cut;
}

bool WholeRunMSER::Scan::converged() const {
  return cut_converged(best, batches, Search::half, block_length);
}

std::size_t WholeRunMSER::Scan::last_candidate(std::size_t count) const {
  return detail::last_candidate(count, Search::half, block_length);
}

double WholeRunMSER::Scan::statistic(std::size_t cut, std::size_t added, const Sums& sums) const {
  const auto before = static_cast<double>(batches - cut * block_length);
  if (added == 0) {
    return mser_statistic(squares[cut], before);
  }
  // About the old mean the old batches sum to 0, so only the new ones move it.
  const auto more = static_cast<double>(added);
  const double shifted_sum = sums.sum - more * means[cut];
  const double shifted_squares = sums.squares - means[cut] * (sums.sum + shifted_sum);
  const double kept = before + more;
  return mser_statistic(centred_squares(shifted_sum, squares[cut] + shifted_squares, kept), kept);
}

double WholeRunMSER::Scan::value() const {
  return std::ldexp(statistic(best, 0, {}), 2 * units.exponent);
}

std::optional<bool> WholeRunMSER::verdict_from_bounds(double threshold) {
  const Scan& scan = *scan_;
  const std::size_t batches = series_.samples() + waiting_;
  const std::size_t added = batches - scan.batches;
  if (batches >= BlockSeries::capacity * scan.block_length || added >= scan.batches) {
    return std::nullopt;
  }
  sum_waiting();
  const std::size_t last = scan.last_candidate(batches);
  const double at_best = scan.statistic(scan.best, added, since_scan_);
  const double at_last = scan.statistic(last, added, since_scan_);
  if (at_best == 0 && since_scan_.all_zero && scan.best < last) {
    return true;
  }
  if (!in_safe_range(at_last)) {
    return std::nullopt;
  }
  constexpr double slack = 1 + 1e-6;  // far above rounding: a close call gets a full pass
  const double limit =
      threshold < infinity ? std::ldexp(threshold, -2 * scan.units.exponent) : infinity;
  // Any cut that beats the last candidate shows that the minimum is not there.
  if (at_best * slack < std::min(at_last, limit)) {
    return true;
  }
  // Squares only grow, so no statistic has fallen by more than its count squared has risen.
  const double shrink = static_cast<double>(scan.batches - last * scan.block_length) /
                        static_cast<double>(batches - last * scan.block_length);
  const double bound = scan.least_before_last * shrink * shrink;
  if (last == scan.last_candidate(scan.batches) && bound > std::min(at_last, limit) * slack) {
    return false;
  }
  return std::nullopt;
}

bool WholeRunMSER::passes(double threshold) {
  if (invalid_ || series_.samples() + waiting_ < 2) {
    return false;
  }
  if (const std::optional<bool> early = scan_ ? verdict_from_bounds(threshold) : std::nullopt) {
    return *early;
  }
  scan_.reset();
  flush();
  scan_.emplace(series_);
  since_scan_ = {};
  return scan_->converged() && scan_->value() <= threshold;
}

MSERResult WholeRunMSER::result() const {
  MSEROptions options;
  options.batch_size = batch_size_;
  MSERResult result = mser({}, options);  // blank, with the reason for an empty series
  result.total_samples = samples_;
  result.batch_count = samples_ / batch_size_;
  if (invalid_) {
    result.reason = invalid_reason(*invalid_);
  } else if (result.batch_count >= 2) {
    const Scan scan(all_means());
    result.mser_value = scan.value();
    result.mean = scan.units.position(scan.means[scan.best]);
    set_cut(result, scan.best, Search::half, scan.block_length);
  } else if (samples_ > 0) {
    result.reason = "Too few samples for two batches: run longer.";
  }
  return result;
}

void WholeRunMSER::save(ByteWriter& out) const {
  out.integer(invalid_ ? 1 : 0);
  if (invalid_) {
    out.integer(invalid_->index);
    out.real(invalid_->value);
    return;
  }
  out.real(anchor_);
  out.real(sum_);
  all_means().save(out);
}

void WholeRunMSER::load(ByteReader& in, std::size_t samples) {
  samples_ = samples;
  if (read_flag(in)) {
    const std::size_t index = read_count(in);
    invalid_ = InvalidSample{index, in.real()};
    if (index >= samples || std::isfinite(invalid_->value)) {
      throw std::invalid_argument("an impossible sample is marked as invalid");
    }
    return;
  }
  filled_ = samples % batch_size_;
  anchor_ = in.real();
  sum_ = in.real();
  series_ = BlockSeries::load(in);
  if (!std::isfinite(anchor_) || !std::isfinite(sum_) || (filled_ < 2 && sum_ != 0) ||
      series_.invalid() || series_.samples() != samples / batch_size_) {
    throw std::invalid_argument("the batches do not fit the sample count");
  }
}

}  // namespace steadyrun::detail
