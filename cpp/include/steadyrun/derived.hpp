// More than the mean: functions of means, variances and quantiles, weights, angles and differences.
// docs/derived.md has the expression language and its limits.
//
// These throw `std::invalid_argument` for a bad option or expression, a missing column, or columns
// of unequal length. A problem in the data is a status. All need `Method::automatic`.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "steadyrun/config.hpp"
#include "steadyrun/estimate.hpp"
#include "steadyrun/series.hpp"

namespace steadyrun {

struct Column {
  std::string name;
  SeriesView samples;
};

/// One run's series. Those that a quantity reads have one length, and the others are ignored.
using Columns = std::vector<Column>;

/// What to estimate from named columns.
struct Quantity {
  using Function = std::function<double(const std::vector<double>& means)>;

  /// Such as "var(E) / mean(T)^2".
  Quantity(std::string expression) : expression(std::move(expression)) {}
  Quantity(const char* expression) : expression(expression) {}
  /// A function of the means of these columns. It is called near them, from the caller's thread.
  Quantity(std::vector<std::string> arguments, Function function)
      : arguments(std::move(arguments)), function(std::move(function)) {}

  /// These quote the name, which may hold any character.
  [[nodiscard]] static Quantity mean(std::string_view column);
  [[nodiscard]] static Quantity quantile(std::string_view column, double p);

  std::string expression;
  std::optional<std::string> weights;  ///< The column that weights every mean, moment and quantile.
  std::optional<double> period;        ///< Makes a lone `mean` the circular one.
  std::vector<std::string> arguments;
  Function function;
};

/// The names of the columns that a quantity reads, its weights included.
[[nodiscard]] std::vector<std::string> columns_of(const Quantity& quantity);

/// Cuts the columns at a common warm-up, and estimates the quantity from the rest.
[[nodiscard]] Estimate analyze_derived(const Quantity& quantity, const Columns& columns,
                                       const Config& config = {});
/// The same for independent runs, of any lengths.
[[nodiscard]] Estimate analyze_derived_replications(const Quantity& quantity,
                                                    const std::vector<Columns>& runs,
                                                    const Config& config = {});

/// The least value that a share `p` of the steady samples do not exceed.
[[nodiscard]] Estimate analyze_quantile(SeriesView x, double p, const Config& config = {});

/// The mean of `a` less that of `b`. With `paired` they used common random numbers, sample by
/// sample, and have one length.
[[nodiscard]] Estimate compare(SeriesView a, SeriesView b, bool paired = false,
                               const Config& config = {});
/// A quantity in the runs `a` less the same in the runs `b`. With `paired`, run i of both used the
/// same random numbers.
[[nodiscard]] Estimate compare(const Quantity& quantity, const std::vector<Columns>& a,
                               const std::vector<Columns>& b, bool paired = false,
                               const Config& config = {});

/// Student's interval for one number from each of some independent runs. Counts are of runs.
[[nodiscard]] Estimate analyze_outcomes(SeriesView outcomes, const Config& config = {});
/// `compare` for such numbers: Welch's interval, or Student's on the differences if `paired`.
[[nodiscard]] Estimate compare_outcomes(SeriesView a, SeriesView b, bool paired = false,
                                        const Config& config = {});

}  // namespace steadyrun
