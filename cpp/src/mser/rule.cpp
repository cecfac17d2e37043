#include "mser/rule.hpp"

namespace steadyrun::detail {

void set_cut(MSERResult& result, std::size_t cut, Search search, std::size_t spacing) {
  result.truncation_point = cut * spacing * result.batch_size;
  result.converged = cut_converged(cut, result.batch_count, search, spacing);
  if (result.converged) {
    result.reason = "The minimum lies in the first half of the run.";
  } else if (search != Search::half) {
    result.reason = "The minimum lies in the second half of the run: run longer.";
  } else if (last_candidate(result.batch_count, search) == 0) {
    result.reason = "Too few samples to compare two cuts: run longer.";
  } else {
    result.reason = "The statistic is still falling at the middle of the run: run longer.";
  }
}

}  // namespace steadyrun::detail
