// The one pass over the samples, which gives the moments of the bin means at every level.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "binning/summary.hpp"
#include "kernels/kernels.hpp"
#include "steadyrun/series.hpp"

namespace steadyrun::detail {

/// One scalar series. A complex one has both parts, of one length.
struct Observable {
  SeriesView real;
  std::optional<SeriesView> imag;
};

/// A real series, or one part of a complex one, read as (x - anchor) / 2^exponent.
struct Part {
  SeriesView x;
  double anchor;
  int exponent;

  void read(std::size_t first, std::size_t count, double* out) const;
};

std::vector<Part> parts_of(const Observable& observable, const BinningSummary& summary);

constexpr std::size_t most_levels = 8 * sizeof(std::size_t);
/// A thread's share at a time. Segments are added in order, whoever computed them.
constexpr std::size_t segment_length = 64 * chunk_length;

/// Bins pair up like the carries of a binary counter. Only differences are squared, so nothing
/// cancels.
struct Pyramid {
  std::size_t samples = 0;
  double gaps[most_levels] = {};      ///< Squared differences between the sums of paired bins.
  double unpaired[most_levels] = {};  ///< The last bin's sum, where `samples` has that bit.

  [[nodiscard]] bool is_odd(std::size_t level) const { return ((samples >> level) & 1U) != 0; }

  void push(double sum, std::size_t level) {
    const std::size_t length = std::size_t{1} << level;
    for (; is_odd(level); ++level) {
      const double gap = sum - unpaired[level];
      gaps[level] += gap * gap;
      sum += unpaired[level];
    }
    unpaired[level] = sum;
    samples += length;
  }

  void append(const Pyramid& segment) {
    for (std::size_t level = most_levels; level-- > 0;) {
      gaps[level] += segment.gaps[level];
      if (segment.is_odd(level)) {
        push(segment.unpaired[level], level);
      }
    }
  }
};

/// Each part's pyramid for the segment that starts at sample `first`.
std::vector<Pyramid> segment_of(const std::vector<Part>& parts, std::size_t first);

/// The levels of one observable, given the pyramids of its parts.
std::vector<BinMoments> levels_of(const Pyramid* parts, bool is_complex);

/// Whether the levels at exponent 0 have lost nothing to overflow, underflow or a NaN.
bool is_sound(const BinningSummary& summary);

/// How far `samples`, which start at sample `first`, lie from the anchor. Marks the first one that
/// is not finite, in a summary that has no such mark yet.
double survey(BinningSummary& summary, const Observable& samples, std::size_t first);

/// Sets a unit that fits the `reach` of a survey. True if the levels must be made again in it.
bool rescale(BinningSummary& summary, double reach);

/// Summaries without lags of `count` observables of one length. They are read side by side, so
/// columns of a row-major table share their cache lines.
std::vector<BinningSummary> summarise_levels(const Observable* observables, std::size_t count,
                                             int threads);

}  // namespace steadyrun::detail
