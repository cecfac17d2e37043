#include "binning/lags.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/kernels.hpp"

namespace steadyrun::detail {
namespace {

/// A chain this short gives every lag: about the mean of all chains, its sequence may go on long
/// after it ends about its own.
constexpr std::size_t short_chain = 128;
constexpr std::size_t piece_length = std::size_t{1} << 14U;

/// A part less its mean, a piece at a time.
class Centred {
 public:
  explicit Centred(const Part& part)
      : part_(part),
        values_(std::min(piece_length, size()) + std::min(most_lags, size()) + lags_at_once) {
    // Counted from its own first sample, a constant part is exactly zero.
    part.read(0, 1, &origin_);
    part_.anchor = part.x[0];
    double sum = 0;
    for (std::size_t first = 0; first < size(); first += piece_length) {
      const double* values = piece(first);
      sum += std::accumulate(values, values + std::min(piece_length, size() - first), 0.0);
    }
    mean_ = sum / static_cast<double>(size());
    loaded_ = size();
  }

  [[nodiscard]] double centre() const { return origin_ + mean_; }

  [[nodiscard]] double at(std::size_t t) const {
    double value = 0;
    part_.read(t, 1, &value);
    return value - mean_;
  }

  /// The samples from `first` on, as far as a piece's lags reach, and zeros past the end.
  const double* piece(std::size_t first) {
    if (first != loaded_) {
      const std::size_t count = std::min(values_.size(), size() - first);
      double* values = values_.data();
      part_.read(first, count, values);
      std::for_each(values, values + count, [mean = mean_](double& value) { value -= mean; });
      std::fill(values + count, values + values_.size(), 0.0);
      loaded_ = first;
    }
    return values_.data();
  }

 private:
  [[nodiscard]] std::size_t size() const { return part_.x.size(); }

  Part part_;
  std::vector<double> values_;
  std::size_t loaded_ = size();
  double origin_ = 0;
  double mean_ = 0;
};

/// Sets the products of the lags from `first_lag` on, which are `lags_at_once` at most.
void add_products(std::vector<Centred>& parts, std::size_t count, std::size_t first_lag,
                  std::vector<Lag>& lags) {
  // conj(a + ib) (c + id) = ac + bd + i (ad - bc)
  const Complex weights[2][2] = {{{1, 0}, {0, 1}}, {{0, -1}, {1, 0}}};
  double products[lags_at_once];
  for (std::size_t first = 0; first + first_lag < count; first += piece_length) {
    const std::size_t length = std::min(piece_length, count - first_lag - first);
    for (std::size_t early = 0; early < parts.size(); ++early) {
      for (std::size_t late = 0; late < parts.size(); ++late) {
        kernels().binning.lag_products(parts[early].piece(first),
                                       parts[late].piece(first) + first_lag, length, products);
        for (std::size_t k = first_lag; k < lags.size(); ++k) {
          lags[k].product += weights[early][late] * products[k - first_lag];
        }
      }
    }
  }
}

}  // namespace

void summarise_lags(BinningSummary& summary, const Observable& observable, std::size_t count) {
  std::vector<Centred> parts;
  for (Part part : parts_of(observable, summary)) {
    part.x = part.x.slice(part.x.size() - count, count);
    parts.emplace_back(part);
  }
  const auto at = [&](std::size_t t) {
    return Complex(parts[0].at(t), summary.is_complex ? parts[1].at(t) : 0);
  };
  summary.lag_centre = {parts[0].centre(), summary.is_complex ? parts[1].centre() : 0};

  std::vector<Lag>& lags = summary.lags;
  const std::size_t window = std::min(count, most_lags);
  Lag next{count, {}, {}, {}};  // centred samples sum to zero; each lag drops one from either end
  do {
    const std::size_t first_lag = lags.size();
    for (std::size_t k = first_lag; k < std::min(first_lag + lags_at_once, window); ++k) {
      lags.push_back(next);
      next = {next.pairs - 1, next.early - at(count - 1 - k), next.late - at(k), {}};
    }
    add_products(parts, count, first_lag, lags);
  } while (lags.size() < window && (count <= short_chain || !positive_sequence(lags).ended));
}

PositiveSequence positive_sequence(const std::vector<Lag>& lags) {
  const auto product = [&](std::size_t k) { return k < lags.size() ? lags[k].product.real() : 0; };
  double sum = 0;
  std::size_t k = 0;
  for (; product(k) + product(k + 1) > 0; k += 2) {
    sum += product(k) + product(k + 1);
  }
  return {k == 0 ? 1 : std::max(1.0, 2 * sum / product(0) - 1), k < lags.size()};
}

}  // namespace steadyrun::detail
