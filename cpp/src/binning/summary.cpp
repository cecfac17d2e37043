#include "binning/summary.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/moments.hpp"
#include "summary/scaling.hpp"

namespace steadyrun::detail {
namespace {

void rebase(BinningSummary& summary, Complex anchor, int exponent) {
  const Complex step(scaled_difference(summary.anchor.real(), anchor.real(), exponent),
                     scaled_difference(summary.anchor.imag(), anchor.imag(), exponent));
  const double factor = std::ldexp(1.0, summary.exponent - exponent);
  for (BinMoments& level : summary.levels) {
    level.mean = level.mean * factor + step;
    level.squares = level.squares * factor * factor;
  }
  summary.lag_centre = summary.lag_centre * factor + step;
  for (Lag& lag : summary.lags) {
    lag = {lag.pairs, lag.early * factor, lag.late * factor, lag.product * factor * factor};
  }
  summary.anchor = anchor;
  summary.exponent = exponent;
}

/// conj(u + d) (v + d) = conj(u) v + conj(u) d + conj(d) v + |d|^2, where d is the centre's move.
void recentre_lags(BinningSummary& summary, Complex centre) {
  const Complex d = summary.lag_centre - centre;
  for (Lag& lag : summary.lags) {
    const auto pairs = static_cast<double>(lag.pairs);
    lag.product += std::conj(lag.early) * d + std::conj(d) * lag.late + pairs * squared(d);
    lag.early += pairs * d;
    lag.late += pairs * d;
  }
  summary.lag_centre = centre;
}

void merge_lags(BinningSummary& a, BinningSummary& b) {
  if (a.lags.empty() || b.lags.empty()) {
    a.lags.clear();
    return;
  }
  const Complex centre =
      merge(BinMoments{a.lags[0].pairs, a.lag_centre}, BinMoments{b.lags[0].pairs, b.lag_centre})
          .mean;
  recentre_lags(a, centre);
  recentre_lags(b, centre);
  a.lags.resize(std::max(a.lags.size(), b.lags.size()));
  for (std::size_t k = 0; k < b.lags.size(); ++k) {
    a.lags[k].pairs += b.lags[k].pairs;
    a.lags[k].early += b.lags[k].early;
    a.lags[k].late += b.lags[k].late;
    a.lags[k].product += b.lags[k].product;
  }
}

/// Chains with a few rare events each can match by chance, wherever those lie. About an anchor that
/// is no event, Kish's (sum x)^2 / sum x^2 counts them, and for other chains it is seldom small.
bool are_twins(const BinningSummary& a, const BinningSummary& b) {
  constexpr double fewest_events = 8;
  const auto same = [](const BinMoments& x, const BinMoments& y) {
    return x.count == y.count && x.mean == y.mean && x.squares == y.squares;
  };
  const BinMoments& all = a.levels[0];
  const auto count = static_cast<double>(all.count);
  const double offset = count * squared(all.mean);
  return a.anchor == b.anchor && a.exponent == b.exponent &&
         std::equal(a.levels.begin(), a.levels.end(), b.levels.begin(), b.levels.end(), same) &&
         count * offset > fewest_events * (all.squares + offset);
}

}  // namespace

int usable_exponent(int exponent) { return std::clamp(exponent, -1000, 1000); }

BinMoments merge(const BinMoments& a, const BinMoments& b) {
  if (a.count == 0 || b.count == 0) {
    return a.count == 0 ? b : a;
  }
  const double share = static_cast<double>(b.count) / static_cast<double>(a.count + b.count);
  const auto [mean, squares] =
      merge_moments(Moments<Complex, double>{a.mean, a.squares}, b.mean - a.mean, b.squares, share,
                    static_cast<double>(a.count) * share);
  return {a.count + b.count, mean, squares};
}

BinningSummary merge(BinningSummary a, BinningSummary b) {
  a.is_complex = b.is_complex = a.is_complex || b.is_complex;
  if (a.invalid) {
    b.invalid = a.invalid;
    b.invalid_rank = a.invalid_rank;
  } else {
    a.invalid = b.invalid;
    a.invalid_rank = b.invalid_rank;
  }
  if (b.longest > a.longest) {
    std::swap(a, b);
  }
  if (b.longest == 0) {
    return a;
  }
  if (!a.invalid) {
    a.has_twins = a.has_twins || b.has_twins || are_twins(a, b);
    const int size = std::max({spread_exponent(a.levels[0].squares, a.exponent),
                               spread_exponent(b.levels[0].squares, b.exponent),
                               difference_exponent(a.anchor.real(), b.anchor.real()),
                               difference_exponent(a.anchor.imag(), b.anchor.imag())});
    const int exponent = size == no_size ? 0 : usable_exponent(size);
    rebase(a, a.anchor, exponent);
    rebase(b, a.anchor, exponent);
  }
  for (std::size_t j = 0; j < b.levels.size(); ++j) {
    a.levels[j] = merge(a.levels[j], b.levels[j]);
  }
  merge_lags(a, b);
  return a;
}

BinningSummary merge_as_ranks(std::vector<BinningSummary> chains) {
  for (std::size_t step = 1; step < chains.size(); step *= 2) {
    for (std::size_t low = 0; low + step < chains.size(); low += 2 * step) {
      chains[low] = merge(std::move(chains[low]), std::move(chains[low + step]));
    }
  }
  return std::move(chains.front());
}

}  // namespace steadyrun::detail
