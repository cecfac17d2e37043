#include "binning/levels.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "kernels/kernels.hpp"
#include "kernels/parallel.hpp"
#include "kernels/prefetch.hpp"
#include "summary/block.hpp"
#include "summary/columns.hpp"

namespace steadyrun::detail {
namespace {

/// How a part's chunks reach the kernel. The arithmetic is the same in every case.
enum class Route : std::uint8_t { in_place, with_next, with_previous, copied };

std::vector<Route> routes_of(const std::vector<Part>& parts) {
  const auto is_plain = [](const Part& part) {
    return part.x.doubles() != nullptr && part.exponent == 0;
  };
  std::vector<Route> routes;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const SeriesView& x = parts[i].x;
    // Only if the parts fill the rows: the next chunk is then one range to prefetch.
    const bool pairs = i + 1 < parts.size() && is_plain(parts[i]) && is_plain(parts[i + 1]) &&
                       x.stride() == static_cast<std::ptrdiff_t>(parts.size()) &&
                       is_next_column(x, parts[i + 1].x);
    if (i > 0 && routes.back() == Route::with_next) {
      routes.push_back(Route::with_previous);
    } else if (pairs) {
      routes.push_back(Route::with_next);
    } else {
      routes.push_back(is_plain(parts[i]) && x.stride() == 1 ? Route::in_place : Route::copied);
    }
  }
  return routes;
}

/// Padded, so that the parts' copies fall in different cache sets.
constexpr std::size_t copy_length = chunk_length + 8;

/// A few rows at a time, so that columns of one table find each other's cache lines.
void copy_chunks(const std::vector<Part>& parts, const std::vector<Route>& routes,
                 std::size_t first, double* copies) {
  const std::size_t rows = parts.size() == 1 ? chunk_length : 64;
  constexpr std::size_t columns_in_line = 8;
  for (std::size_t row = 0; row < chunk_length; row += rows) {
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (routes[i] != Route::copied) {
        continue;
      }
      if (i % columns_in_line == 0 || i + 1 == parts.size()) {
        prefetch_ahead(parts[i].x.slice(first + row, rows));
      }
      parts[i].read(first + row, rows, copies + i * copy_length + row);
    }
  }
}

void add_chunks(const std::vector<Part>& parts, const std::vector<Route>& routes, std::size_t first,
                double* copies, LaneSums* sums) {
  copy_chunks(parts, routes, first, copies);
  const BinningKernels& loops = kernels().binning;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const SeriesView x = parts[i].x.slice(first, chunk_length);
    if (routes[i] == Route::in_place) {
      loops.add_chunk(x.doubles(), parts[i].anchor, sums[i]);
    } else if (routes[i] == Route::with_next) {
      const double anchors[] = {parts[i].anchor, parts[i + 1].anchor};
      const auto own_share = static_cast<std::ptrdiff_t>((parts.size() + i) * chunk_length);
      loops.add_two_chunks({x.doubles(), x.stride()}, anchors, own_share, sums + i);
    } else if (routes[i] == Route::copied) {
      loops.add_chunk(copies + i * copy_length, 0, sums[i]);
    }
  }
}

}  // namespace

std::vector<Pyramid> segment_of(const std::vector<Part>& parts, std::size_t first) {
  const std::size_t end = std::min(first + segment_length, parts[0].x.size());
  const std::vector<Route> routes = routes_of(parts);
  std::vector<Pyramid> pyramids(parts.size());
  std::vector<LaneSums> sums(parts.size());
  std::vector<double> copies(parts.size() * copy_length);
  for (; first + chunk_length <= end; first += chunk_length) {
    add_chunks(parts, routes, first, copies.data(), sums.data());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      for (const double total : sums[i].totals) {
        pyramids[i].push(total, lane_levels);
      }
    }
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    for (std::size_t level = 0; level < lane_levels; ++level) {
      for (const double gaps : sums[i].gaps[level]) {
        pyramids[i].gaps[level] += gaps;
      }
    }
    parts[i].read(first, end - first, copies.data());
    for (std::size_t t = 0; t < end - first; ++t) {
      pyramids[i].push(copies[t], 0);
    }
  }
  return pyramids;
}

namespace {

std::vector<Pyramid> pyramids_of(const std::vector<Part>& parts, int thread_limit) {
  const std::size_t samples = parts[0].x.size();
  const int threads = thread_count(thread_limit, samples * parts.size());
  const std::size_t segments = (samples + segment_length - 1) / segment_length;
  const std::size_t at_once = threads == 1 ? 1 : 32 * static_cast<std::size_t>(threads);
  std::vector<Pyramid> pyramids(parts.size());
  for (std::size_t first = 0; first < segments; first += at_once) {
    std::vector<std::vector<Pyramid>> round(std::min(at_once, segments - first));
    parallel_for(round.size(), threads, [&](std::size_t i) {
      round[i] = segment_of(parts, (first + i) * segment_length);
    });
    for (const std::vector<Pyramid>& segment : round) {
      for (std::size_t i = 0; i < parts.size(); ++i) {
        pyramids[i].append(segment[i]);
      }
    }
  }
  return pyramids;
}

}  // namespace

/// From the top down. The paired bins of a level have the mean of the level above, and twice its
/// squares plus half their own squared differences; an unpaired bin is then merged in.
std::vector<BinMoments> levels_of(const Pyramid* parts, bool is_complex) {
  static const Pyramid zeros;
  const Pyramid& real = parts[0];
  const Pyramid& imag = is_complex ? parts[1] : zeros;
  std::size_t height = 0;
  while ((real.samples >> height) != 0) {
    ++height;
  }
  std::vector<BinMoments> levels(height);
  BinMoments bins;
  for (std::size_t j = height; j-- > 0;) {
    const auto b = static_cast<double>(std::size_t{1} << j);
    bins.count *= 2;
    bins.squares = 2 * bins.squares + (real.gaps[j] + imag.gaps[j]) / (2 * b * b);
    if (real.is_odd(j)) {
      bins = merge(bins, BinMoments{1, Complex(real.unpaired[j], imag.unpaired[j]) / b, 0});
    }
    levels[j] = bins;
  }
  return levels;
}

bool is_sound(const BinningSummary& summary) {
  const BinMoments& samples = summary.levels[0];
  if (samples.squares != 0 || samples.mean != 0.0) {
    return in_safe_range(samples.squares);
  }
  // Next to a large anchor no difference is small enough to vanish when squared.
  const auto is_large = [](double anchor) { return std::abs(anchor) > 0x1p-300; };
  return is_large(summary.anchor.real()) &&
         (!summary.is_complex || is_large(summary.anchor.imag()));
}

double survey(BinningSummary& summary, const Observable& samples, std::size_t first) {
  double reach = 0;
  for (const Part& part : parts_of(samples, summary)) {
    const std::size_t end = summary.invalid ? summary.invalid->index - first : part.x.size();
    for (std::size_t t = 0; t < end; ++t) {
      const double value = part.x[t];
      if (value != part.anchor || t == 0) {
        if (!std::isfinite(value)) {
          summary.invalid = {first + t, value};
          break;
        }
        reach = std::max(reach, std::abs(value - part.anchor));
      }
    }
  }
  return reach;
}

bool rescale(BinningSummary& summary, double reach) {
  if (summary.invalid || reach == 0) {
    return false;
  }
  summary.exponent = usable_exponent(std::ilogb(std::min(reach, 0x1p1023)));
  return true;
}

namespace {

/// Finds the first sample that is not finite, or else reads again in a unit that fits.
void repair_levels(BinningSummary& summary, const Observable& observable, int threads) {
  if (rescale(summary, survey(summary, observable, 0))) {
    const std::vector<Pyramid> pyramids = pyramids_of(parts_of(observable, summary), threads);
    summary.levels = levels_of(pyramids.data(), summary.is_complex);
  }
}

template <class T>
void read_from(const T* x, std::ptrdiff_t stride, std::ptrdiff_t count, const Part& part,
               double* out) {
  const double anchor = part.anchor;
  if (part.exponent != 0) {
    // Shrink before the subtraction, which could overflow; enlarge after it, for the same reason.
    const double before = std::ldexp(1.0, -std::max(part.exponent, 0));
    const double after = std::ldexp(1.0, -std::min(part.exponent, 0));
    for (std::ptrdiff_t t = 0; t < count; ++t) {
      out[t] = (x[t * stride] * before - anchor * before) * after;
    }
  } else if (stride == 1) {
    std::transform(x, x + count, out, [anchor](T value) { return value - anchor; });
  } else {
    for (std::ptrdiff_t t = 0; t < count; ++t) {
      out[t] = x[t * stride] - anchor;
    }
  }
}

}  // namespace

void Part::read(std::size_t first, std::size_t count, double* out) const {
  const SeriesView piece = x.slice(first, count);
  if (piece.floats() != nullptr) {
    read_from(piece.floats(), piece.stride(), static_cast<std::ptrdiff_t>(count), *this, out);
  } else if (piece.doubles() != nullptr) {
    read_from(piece.doubles(), piece.stride(), static_cast<std::ptrdiff_t>(count), *this, out);
  }
}

std::vector<Part> parts_of(const Observable& observable, const BinningSummary& summary) {
  std::vector<Part> parts{{observable.real, summary.anchor.real(), summary.exponent}};
  if (observable.imag) {
    parts.push_back({*observable.imag, summary.anchor.imag(), summary.exponent});
  }
  return parts;
}

std::vector<BinningSummary> summarise_levels(const Observable* observables, std::size_t count,
                                             int threads) {
  std::vector<BinningSummary> summaries(count);
  std::vector<Part> parts;
  for (std::size_t i = 0; i < count; ++i) {
    const auto& [real, imag] = observables[i];
    summaries[i].is_complex = imag.has_value();
    summaries[i].longest = real.size();
    if (!real.empty()) {
      summaries[i].anchor = {real[0], imag ? (*imag)[0] : 0};
      const std::vector<Part> own = parts_of(observables[i], summaries[i]);
      parts.insert(parts.end(), own.begin(), own.end());
    }
  }
  if (parts.empty()) {
    return summaries;
  }
  const std::vector<Pyramid> pyramids = pyramids_of(parts, threads);
  const Pyramid* next = pyramids.data();
  for (std::size_t i = 0; i < count; ++i) {
    BinningSummary& summary = summaries[i];
    summary.levels = levels_of(next, summary.is_complex);
    next += summary.is_complex ? 2 : 1;
    if (!is_sound(summary)) {
      repair_levels(summary, observables[i], threads);
    }
  }
  return summaries;
}

}  // namespace steadyrun::detail
