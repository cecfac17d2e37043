#include "derived/leaf.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "derived/evaluate.hpp"
#include "kernels/kernels.hpp"
#include "results.hpp"
#include "summary/block.hpp"

namespace steadyrun::detail {
namespace {

bool can_underflow(const Formula& formula) {
  return formula.back().op < Op::less &&
         std::any_of(
             formula.begin(), formula.end(),
             [](const Step& step) {
               return step.op == Op::exp || (step.op >= Op::multiply && step.op <= Op::power);
             });
}

}  // namespace

std::string reason_for(const Fault& fault, const Plan& plan) {
  const std::string index = std::to_string(fault.row);
  if (fault.kind == Fault::Kind::undefined) {
    return "'" + plan.terms[fault.source].text + "' is undefined at index " + index +
           ", as with a division by zero or the log of a negative number.";
  }
  if (fault.kind == Fault::Kind::negative_weight) {
    return "The weight at index " + index +
           " is negative: for signed weights, use the expression mean(w * x) / mean(w).";
  }
  const double value = fault.kind == Fault::Kind::nan ? std::nan("") : HUGE_VAL;
  return (plan.columns.size() > 1 ? "In '" + plan.columns[fault.source] + "': " : "") +
         invalid_reason({fault.row, value});
}

Leaf::Leaf(const Plan& plan)
    : plan_(plan),
      weights_formula_{{Op::input, plan.weights.value_or(0)}},
      columns_(plan.columns.size()),
      terms_(plan.terms.size() + 1),
      copies_(columns_.size() + terms_.size()) {}

const Formula& Leaf::formula_of(std::size_t term) const {
  return term < plan_.terms.size() ? plan_.terms[term].formula : weights_formula_;
}

std::optional<Fault> Leaf::read(const std::vector<SeriesView>& columns, std::size_t first,
                                std::size_t rows) {
  rows_ = rows;
  has_negative_ = false;
  std::array<Extremes, most_columns> extremes;
  bool suspect = false;
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    const SeriesView x = columns[c].slice(first, rows);
    columns_[c] = x.doubles();
    if (x.doubles() == nullptr || x.stride() != 1) {
      copies_[c].resize(rows);
      with_slices(x, 1, rows, 0,
                  [&](const auto& kernel, const auto& in) { kernel.copy(in, copies_[c].data()); });
      columns_[c] = copies_[c].data();
    }
    extremes[c] = kernels().joint.extremes(columns_[c], rows);
    has_negative_ = has_negative_ || extremes[c].least < 0;
    suspect =
        suspect || !std::isfinite(extremes[c].sum) || (c == plan_.weights && extremes[c].least < 0);
  }
  if (const std::optional<Fault> fault = suspect ? first_fault() : std::nullopt) {
    return fault;
  }
  for (std::size_t i = 0; i < plan_.terms.size() + (plan_.weights ? 1 : 0); ++i) {
    const Formula& formula = formula_of(i);
    const double* values = columns_[formula[0].input];
    Extremes found = extremes[formula[0].input];
    if (formula.size() > 1) {
      evaluate_rows(formula, columns_, rows, stack_);
      std::vector<double>& copy = copies_[columns_.size() + i];
      copy.assign(stack_.data(), stack_.data() + rows);
      values = copy.data();
      found = kernels().joint.extremes(values, rows);
    }
    const double size = std::max(-found.least, found.greatest);
    const bool is_finite = std::isfinite(found.sum);
    if (is_finite && size > 0x1p-100 && size < 0x1p100) {
      terms_[i] = {values, 0, found.sum};
    } else if (is_finite && size == 0 && !can_underflow(formula)) {
      terms_[i] = {values, vanished, 0};
    } else if (!evaluate_widely(i)) {
      return first_fault();
    }
  }
  return std::nullopt;
}

bool Leaf::evaluate_widely(std::size_t term) {
  std::vector<Wide> row(columns_.size());
  std::vector<Wide> values(rows_);
  std::int64_t exponent = vanished;
  for (std::size_t t = 0; t < rows_; ++t) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      row[c] = columns_[c][t];
    }
    values[t] = evaluate(formula_of(term), row);
    if (!values[t].is_defined()) {
      return false;
    }
    exponent = values[t].is_zero() ? exponent : std::max(exponent, values[t].magnitude());
  }
  std::vector<double>& copy = copies_[columns_.size() + term];
  copy.resize(rows_);
  std::transform(values.begin(), values.end(), copy.begin(),
                 [&](const Wide& value) { return value.in_units(exponent); });
  terms_[term] = {copy.data(), exponent, kernels().joint.extremes(copy.data(), rows_).sum};
  return true;
}

std::optional<Fault> Leaf::first_fault() const {
  std::vector<Wide> row(columns_.size());
  for (std::size_t t = 0; t < rows_; ++t) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      const double value = columns_[c][t];
      if (!std::isfinite(value)) {
        return Fault{std::isnan(value) ? Fault::Kind::nan : Fault::Kind::infinite, c, t};
      }
      if (c == plan_.weights && value < 0) {
        return Fault{Fault::Kind::negative_weight, c, t};
      }
      row[c] = value;
    }
    for (std::size_t i = 0; i < plan_.terms.size(); ++i) {
      if (!evaluate(plan_.terms[i].formula, row).is_defined()) {
        return Fault{Fault::Kind::undefined, i, t};
      }
    }
  }
  return std::nullopt;
}

}  // namespace steadyrun::detail
