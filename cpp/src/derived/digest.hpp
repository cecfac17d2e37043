// The distribution of a term within one block of rows, in few numbers.
#pragma once

#include <cstddef>
#include <vector>

#include "serial/bytes.hpp"

namespace steadyrun::detail {

/// The shares of a block's weight that lie below a value, and at or below it.
struct Knot {
  double value;
  double below;
  double up_to;
};

/// Knots by rising value. Weight between two of them is taken to be spread evenly, so a digest that
/// has every value is exact. It is empty for a block with no weight.
using Digest = std::vector<Knot>;

struct WeightedValue {
  double value;
  double weight;
};

/// Exact. `below` and `above` are the weights of samples that lie outside those given.
Digest digest_of(std::vector<WeightedValue>& samples, double below = 0, double above = 0);

/// The shares at any value, given the position of the first knot that is not below it.
Knot shares_at(const Digest& digest, double value, std::size_t next);

/// `share` is that of `b` in the weight of both.
Digest merge(const Digest& a, const Digest& b, double share);

/// Leaves at most `knots`, which are most faithful around these `ranks` of a block of `rows` rows.
void thin(Digest& digest, std::size_t knots, const std::vector<double>& ranks, std::size_t rows);

void save_digest(ByteWriter& out, const Digest& digest);
/// Throws `std::invalid_argument` unless it rises, and has at most `knots`.
Digest load_digest(ByteReader& in, std::size_t knots);

}  // namespace steadyrun::detail
