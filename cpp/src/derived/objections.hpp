// Reasons to distrust a quantity that its linearised series cannot show.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "derived/linearise.hpp"

namespace steadyrun::detail {

struct Objection {
  Status status;
  std::string reason;
  double growth;  ///< How many times longer the run should be.
};

/// The verdict on a series that the quantity is made from, under that series' name.
Objection objection_from(const Assessment& part, const std::string& name);

/// A few samples carry the weights, or the mean of a term that acts as weights.
std::optional<Objection> dominance(const PooledBlocks& blocks, const KeptRows& kept);

/// A comparison has always come out the same way, so its share has no error bar.
std::optional<Objection> unchanging_condition(const Plan& plan, const KeptRows& kept);

/// Too few independent samples lie beyond a quantile.
std::optional<Objection> thin_tail(const Plan& plan, const std::vector<QuantileFit>& fits);

/// `departure` is that of `Curvature::Probed`.
std::optional<Objection> nonlinearity(const Plan& plan, double departure);

/// What to add to the reason of a discrete quantile's estimate.
std::string note_on_ties(const QuantileFit& fit);

}  // namespace steadyrun::detail
