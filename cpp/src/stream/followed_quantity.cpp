#include "stream/followed_quantity.hpp"

#include <algorithm>
#include <stdexcept>

namespace steadyrun::detail {
namespace {

std::shared_ptr<const Plan> plan_of(const Metric& metric, const std::vector<Metric>& metrics) {
  Quantity quantity =
      metric.expression ? Quantity(*metric.expression) : Quantity::mean(metric.name);
  quantity.weights = metric.weights;
  quantity.period = metric.period;
  if (const Plan plan(quantity); plan.is_column_mean()) {
    for (const Metric& column : metrics) {
      quantity.period = column.name == plan.columns[0] ? column.period : quantity.period;
    }
  }
  return std::make_shared<Plan>(quantity);
}

}  // namespace

bool is_plain(const Metric& metric) {
  return !metric.expression && !metric.weights && !metric.period;
}

FollowedQuantity::FollowedQuantity(const std::vector<Metric>& metrics, std::size_t columns,
                                   std::size_t metric)
    : metric_(metric),
      plan_(plan_of(metrics[metric], metrics)),
      summary_(plan_, true),
      one_row_(*plan_),
      cells_(plan_->columns.size()) {
  for (const std::string& name : plan_->columns) {
    const auto found = std::find_if(metrics.begin(), metrics.end(),
                                    [&](const Metric& one) { return one.name == name; });
    sources_.push_back(static_cast<std::size_t>(found - metrics.begin()));
    if (sources_.back() >= columns) {
      throw std::invalid_argument("it reads '" + name + "', which is not a column of the rows");
    }
  }
}

std::vector<SeriesView> FollowedQuantity::own(const std::vector<SeriesView>& columns) const {
  std::vector<SeriesView> picked;
  picked.reserve(sources_.size());
  for (const std::size_t source : sources_) {
    picked.push_back(columns[source]);
  }
  return picked;
}

void FollowedQuantity::extend(const std::vector<SeriesView>& columns) {
  summary_.extend(own(columns));
}

std::optional<Fault> FollowedQuantity::first_fault(const std::vector<SeriesView>& columns) const {
  const std::vector<SeriesView> picked = own(columns);
  const std::size_t rows = picked[0].size();
  Leaf leaf(*plan_);
  for (std::size_t done = 0; done < rows; done += joint_leaf_rows) {
    if (auto fault = leaf.read(picked, done, std::min(rows - done, joint_leaf_rows))) {
      fault->row += done;
      return fault;
    }
  }
  return std::nullopt;
}

std::shared_ptr<const QuantitySummary> FollowedQuantity::with(
    const std::vector<SeriesView>& columns) const {
  if (columns[0].empty()) {
    return {std::shared_ptr<void>(), &summary_};
  }
  auto copy = std::make_shared<QuantitySummary>(summary_);
  copy->extend(own(columns));
  return copy;
}

bool FollowedQuantity::refuses(SeriesView row) {
  const auto is_a_column = [](const Term& term) { return term.formula.size() == 1; };
  if (std::all_of(plan_->terms.begin(), plan_->terms.end(), is_a_column)) {
    return plan_->weights && row[sources_[*plan_->weights]] < 0;
  }
  for (std::size_t c = 0; c < cells_.size(); ++c) {
    cells_[c] = row.slice(sources_[c], 1);
  }
  return one_row_.read(cells_, 0, 1).has_value();
}

}  // namespace steadyrun::detail
