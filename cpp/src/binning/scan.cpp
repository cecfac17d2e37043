#include "binning/scan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "binning/lags.hpp"
#include "options.hpp"
#include "results.hpp"
#include "summary/block.hpp"

namespace steadyrun::detail {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

template <class T>
T as(Complex value) {
  if constexpr (std::is_same_v<T, double>) {
    return value.real();
  } else {
    return value;
  }
}

Complex mean_in_data_unit(const BinningSummary& summary, Complex mean) {
  return {mean_of({summary.anchor.real(), mean.real(), 0, summary.exponent}),
          mean_of({summary.anchor.imag(), mean.imag(), 0, summary.exponent})};
}

/// A valid point of the curve, in the summary's unit.
struct Point {
  double error;
  double bins;
};

/// How far chance can lift an error from this many bins: three standard deviations of a chi-square,
/// by Wilson and Hilferty's cube root. Two would often reject a true plateau on a long curve.
double noise_factor(double bins) {
  const double variance = 2 / (9 * (bins - 1));
  const double root = 1 - variance + 3 * std::sqrt(variance);
  return root * std::sqrt(root);
}

bool starts_plateau(const std::vector<Point>& points, std::size_t first,
                    const BinningOptions& options) {
  for (std::size_t j = first; j < first + static_cast<std::size_t>(options.plateau_len); ++j) {
    const double change = std::abs(points[j + 1].error - points[j].error);
    if (change != 0 && change >= options.epsilon * points[j].error) {
      return false;
    }
  }
  return true;
}

bool is_exceeded(const std::vector<Point>& points, std::size_t first) {
  for (std::size_t j = first + 1; j < points.size(); ++j) {
    if (points[j].error > points[first].error * noise_factor(points[j].bins)) {
      return true;
    }
  }
  return false;
}

struct Plateau {
  std::optional<std::size_t> found;
  std::optional<std::size_t> first_rejected;
};

Plateau find_plateau(const std::vector<Point>& points, const BinningOptions& options) {
  Plateau plateau;
  for (std::size_t j = 0; j + static_cast<std::size_t>(options.plateau_len) < points.size(); ++j) {
    if (!starts_plateau(points, j, options)) {
      continue;
    }
    if (!options.confirm_plateau || !is_exceeded(points, j)) {
      plateau.found = j;
      break;
    }
    plateau.first_rejected = plateau.first_rejected.value_or(j);
  }
  return plateau;
}

/// Fills the curve, and returns its valid points.
template <class T>
std::vector<Point> set_curve(BinningScan<T>& scan, const BinningSummary& summary,
                             const BinningOptions& options) {
  std::vector<Point> points;
  scan.curve.resize(curve_length(summary.longest, options));
  for (std::size_t j = 0; j < scan.curve.size(); ++j) {
    const BinMoments level = j < summary.levels.size() ? summary.levels[j] : BinMoments{};
    BinningPoint<T>& point = scan.curve[j];
    point.b = std::size_t{1} << j;
    point.num_bins = level.count;
    const bool has_mean = level.count > 0 && !summary.invalid;
    point.mean =
        as<T>(has_mean ? mean_in_data_unit(summary, level.mean) : Complex(missing, missing));
    point.valid = has_mean && level.count > 1;
    if (point.valid) {
      const auto bins = static_cast<double>(level.count);
      points.push_back({std::sqrt(level.squares / (bins * (bins - 1))), bins});
      point.standard_error = std::ldexp(points[j].error, summary.exponent);
      const double growth = points[0].error == 0 ? 1 : points[j].error / points[0].error;
      point.tau_est = growth * growth / 2;
    }
  }
  return points;
}

template <class T>
void set_autocorrelation(BinningScan<T>& scan, const BinningSummary& summary) {
  const double unit = std::ldexp(1.0, summary.exponent);
  const double squares = summary.lags[0].product.real();
  const auto samples = static_cast<double>(summary.lags[0].pairs);
  for (const Lag& lag : summary.lags) {
    scan.autocovariance.push_back(as<T>(lag.product / samples * unit * unit));
    scan.autocorrelation.push_back(
        as<T>(squares > 0 ? lag.product / squares : Complex(missing, missing)));
  }
}

/// `ips_ratio` is the error that `g_ips` implies over the chosen one.
std::string no_plateau_reason(const Plateau& plateau, std::size_t bin_size, double ips_ratio) {
  const std::string seen = plateau.first_rejected
                               ? "The error is flat at bins of " +
                                     std::to_string(std::size_t{1} << *plateau.first_rejected) +
                                     " but rises again, with no later plateau"
                               : "The error reaches no plateau";
  const std::string hint = ips_ratio > 1.1 ? " (the autocorrelation suggests " +
                                                 number_text(ips_ratio, 2) + " times as much)"
                                           : "";
  return seen + " up to bins of " + std::to_string(bin_size) + ", so it may be too small" + hint +
         ": run longer, or drop the warm-up if any is left.";
}

std::string short_curve_reason(std::size_t points, const BinningOptions& options, bool used_ips) {
  return "A plateau needs " + std::to_string(static_cast<std::size_t>(options.plateau_len) + 1) +
         " bin sizes and the curve has " + std::to_string(points) + ", so the error is " +
         (used_ips ? "a rough one from the autocorrelation" : "that of the largest bin") +
         (options.b_max == 0 ? ": run longer." : ": run longer, or raise b_max.");
}

std::string unusable_reason(const BinningSummary& summary) {
  if (!summary.invalid) {
    return summary.longest == 0 ? "The series is empty: there is nothing to analyse."
                                : "One sample gives no error bar: run longer.";
  }
  const auto& rank = summary.invalid_rank;
  return (rank ? "Rank " + std::to_string(*rank) + ": " : "") + invalid_reason(*summary.invalid);
}

}  // namespace

std::size_t curve_length(std::size_t longest, const BinningOptions& options) {
  constexpr std::size_t least_bins = 20;
  std::size_t length = 1;
  for (std::size_t b = options.b_max > 0 ? options.b_max : longest / least_bins; b > 1; b /= 2) {
    ++length;
  }
  return length;
}

template <class T>
BinningScan<T> scan_of(const BinningSummary& summary, const BinningOptions& options) {
  BinningScan<T> scan;
  const std::vector<Point> points = set_curve(scan, summary, options);
  scan.samples = scan.curve[0].num_bins;
  scan.mean = scan.curve[0].mean;
  if (points.empty()) {
    scan.status = summary.invalid || scan.samples == 0 ? Status::invalid_data : Status::too_short;
    scan.reason = unusable_reason(summary);
    if (summary.invalid) {
      scan.first_invalid = summary.invalid->index;
    }
    return scan;
  }
  if (options.enable_ips) {
    scan.g_ips = positive_sequence(summary.lags).inefficiency;
    set_autocorrelation(scan, summary);
  }

  const Plateau plateau = find_plateau(points, options);
  const bool too_few = points.size() <= static_cast<std::size_t>(options.plateau_len);
  scan.plateau_found = plateau.found.has_value();
  scan.unstable = !scan.plateau_found;
  scan.used_ips = too_few && options.enable_ips;
  scan.chosen_index = scan.used_ips ? 0 : plateau.found.value_or(points.size() - 1);
  const BinningPoint<T>& chosen = scan.curve[scan.chosen_index];
  scan.bin_size = chosen.b;
  scan.standard_error = chosen.standard_error * (scan.used_ips ? std::sqrt(scan.g_ips) : 1);
  scan.tau_est = scan.used_ips ? scan.g_ips / 2 : chosen.tau_est;

  if (points[0].error == 0) {
    scan.status = Status::constant;
    scan.reason = "The value does not change.";
  } else if (scan.plateau_found && summary.has_twins) {
    scan.status = Status::not_steady;
    scan.reason =
        "Some chains are identical, so the error is too small: give each its own seed, and count "
        "each once.";
  } else if (scan.plateau_found) {
    scan.status = Status::ok;
    scan.reason = "The error reaches a plateau at bins of " + std::to_string(chosen.b) + ".";
  } else {
    scan.status = Status::too_short;
    scan.reason =
        too_few ? short_curve_reason(points.size(), options, scan.used_ips)
                : no_plateau_reason(plateau, chosen.b, std::sqrt(scan.g_ips / (2 * scan.tau_est)));
  }
  return scan;
}

template BinningScan<double> scan_of(const BinningSummary&, const BinningOptions&);
template BinningScan<Complex> scan_of(const BinningSummary&, const BinningOptions&);

}  // namespace steadyrun::detail
