// Comparing variances.
// A score is about standard normal for a steady series, and only a high one is suspect.
#pragma once

namespace steadyrun::detail {

/// A sum of squares, each of which averages the same variance.
struct Squares {
  double sum = 0;
  double count = 0;

  [[nodiscard]] double mean() const { return count > 0 ? sum / count : 0; }
};

/// How far `larger` stands above `smaller`, as a standard normal score of their F ratio.
double excess_score(double larger, double larger_dof, double smaller, double smaller_dof);

/// From 0 in a short run to 1 in a long one. There, what a check barely sees is tiny beside the
/// spread, and checks ask for more: else some of a thousand metrics would always fail.
double assurance(double effective);

/// The score above which a run is not steady.
double alarming_score(double effective);

}  // namespace steadyrun::detail
