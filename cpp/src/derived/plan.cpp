#include "derived/plan.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "derived/digest.hpp"
#include "derived/joint.hpp"
#include "options.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using Kind = Statistic::Kind;

Expression means_of(const std::vector<std::string>& arguments) {
  if (arguments.empty()) {
    throw std::invalid_argument("a function of means needs at least one column, got none");
  }
  Expression out{arguments, {}, {}, {}};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    out.terms.push_back({{{Op::input, i}}, arguments[i]});
    out.statistics.push_back({Kind::mean, i, i, 0});
  }
  return out;
}

void refuse_beyond(std::size_t count, std::size_t limit, const char* what) {
  if (count > limit) {
    throw std::invalid_argument("a quantity may use at most " + std::to_string(limit) + " " + what +
                                ", got " + std::to_string(count));
  }
}

Formula with_inputs_moved(Formula formula, std::size_t shift) {
  for (Step& step : formula) {
    step.input += step.op == Op::input ? shift : 0;
  }
  return formula;
}

std::string names_of(const Columns& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column& column : columns) {
    names.push_back(column.name);
  }
  return names.empty() ? "none" : list_text(names, 12);
}

}  // namespace

Plan::Plan(const Quantity& quantity)
    : Expression(quantity.function ? means_of(quantity.arguments)
                                   : parse_expression(quantity.expression)),
      function(quantity.function),
      period(quantity.period) {
  if (quantity.weights) {
    weights = static_cast<std::size_t>(
        std::find(columns.begin(), columns.end(), *quantity.weights) - columns.begin());
    if (weights == columns.size()) {
      columns.push_back(*quantity.weights);
    }
  }
  if (period) {
    make_circular();
  }
  lay_out();
}

/// mean(x) becomes atan2(mean(sin(k x)), mean(cos(k x))) / k.
void Plan::make_circular() {
  const double k = 2 * pi / *period;
  if (!(k > 0) || !std::isfinite(k)) {
    throw std::invalid_argument("period must be positive and finite, got " +
                                number_text(*period, 15));
  }
  if (!is_lone(Kind::mean)) {
    throw std::invalid_argument(
        "period applies to a mean alone, and not to a quantile, a variance "
        "or a function of means");
  }
  Term sine = terms[0];
  sine.formula.insert(sine.formula.end(), {{Op::number, 0, k}, {Op::multiply}, {Op::sin}});
  Term cosine = sine;
  cosine.formula.back() = {Op::cos};
  sine.text = "sin(" + sine.text + ")";
  cosine.text = "cos(" + cosine.text + ")";
  terms = {sine, cosine};
  statistics = {{Kind::mean, 0, 0, 0}, {Kind::mean, 1, 1, 0}};
  formula = {{Op::input, 0}, {Op::input, 1}, {Op::atan2}, {Op::number, 0, k}, {Op::divide}};
}

void Plan::lay_out() {
  products.clear();
  quantiles.clear();
  ranked.clear();
  // Weighted features give a term's mean, but not its spread.
  for (std::size_t i = 0; weights && i < terms.size(); ++i) {
    products.emplace_back(i, i);
  }
  for (std::size_t i = 0; i < statistics.size(); ++i) {
    const Statistic& statistic = statistics[i];
    if (statistic.kind == Kind::quantile) {
      quantiles.push_back(i);
      if (digest_for(statistic.term) == ranked.size()) {
        ranked.push_back({statistic.term, {}});
      }
      ranked[digest_for(statistic.term)].ranks.push_back(statistic.p);
    } else if (statistic.kind == Kind::covariance &&
               product_feature(statistic.term, statistic.other) == features()) {
      products.emplace_back(statistic.term, statistic.other);
    }
  }
  refuse_beyond(columns.size(), most_columns, "columns");
  refuse_beyond(quantiles.size(), most_quantiles, "quantiles");
  refuse_beyond(features() - 1, quantiles.empty() ? most_moments : most_moments / 2,
                "moments (one for each argument of a statistic, and one for each variance or "
                "covariance; weights add every argument's variance)");
  if (!quantiles.empty()) {
    constexpr std::size_t bytes_a_block = 1640;
    const std::size_t room = bytes_a_block - JointBlock::size_for(*this) * sizeof(double);
    knots = room / ranked.size() / sizeof(Knot);
  }
  find_hidden_columns();
}

void Plan::find_hidden_columns() {
  hidden.clear();
  // An angle's own column depends on where the seam is.
  for (std::size_t c = 0; c < columns.size() && !period; ++c) {
    const Step column{Op::input, c};
    const auto keeps_order = [&](const Step& step) {
      return step.op == Op::input ? step == column
                                  : step.op != Op::abs && step.op != Op::sin &&
                                        step.op != Op::cos && step.op != Op::power;
    };
    bool is_read = false;
    bool is_term = false;
    bool must_be_steady = false;
    for (const Term& term : terms) {
      const Formula& steps = term.formula;
      const auto reads = std::count(steps.begin(), steps.end(), column);
      is_read |= reads > 0;
      is_term |= reads > 0 && steps.size() == 1;
      must_be_steady |= reads == 1 && std::all_of(steps.begin(), steps.end(), keeps_order);
    }
    if (is_read && !is_term) {
      hidden.push_back({c, must_be_steady});
    }
  }
}

Plan Plan::paired() const {
  Plan both = *this;
  both.is_difference = true;
  for (std::string& name : both.columns) {
    name += " of a";
  }
  for (const std::string& name : columns) {
    both.columns.push_back(name + " of b");
  }
  for (Term& term : both.terms) {
    term.text += " of a";
  }
  for (const Term& term : terms) {
    both.terms.push_back({with_inputs_moved(term.formula, columns.size()), term.text + " of b"});
  }
  for (const Statistic& s : statistics) {
    both.statistics.push_back({s.kind, s.term + terms.size(), s.other + terms.size(), s.p});
  }
  const Formula second = with_inputs_moved(formula, statistics.size());
  both.formula.insert(both.formula.end(), second.begin(), second.end());
  both.formula.push_back({Op::subtract});
  try {
    both.lay_out();
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(std::string("paired counts both sides, and ") + error.what());
  }
  return both;
}

std::size_t Plan::product_feature(std::size_t term, std::size_t other) const {
  const auto found = std::find(products.begin(), products.end(), std::pair(term, other));
  return 1 + terms.size() + static_cast<std::size_t>(found - products.begin());
}

std::size_t Plan::digest_for(std::size_t term) const {
  const auto found = std::find_if(ranked.begin(), ranked.end(),
                                  [term](const RankedTerm& one) { return one.term == term; });
  return static_cast<std::size_t>(found - ranked.begin());
}

bool Plan::is_lone(Kind kind) const { return formula.size() == 1 && statistics[0].kind == kind; }

bool Plan::is_column_mean() const { return is_lone(Kind::mean) && terms[0].formula.size() == 1; }

std::vector<SeriesView> select_columns(const Plan& plan, const Columns& columns) {
  std::vector<SeriesView> selected;
  for (const std::string& name : plan.columns) {
    const auto is_named = [&](const Column& column) { return column.name == name; };
    const auto found = std::find_if(columns.begin(), columns.end(), is_named);
    if (found == columns.end()) {
      throw std::invalid_argument("there is no column '" + name + "': the columns are " +
                                  names_of(columns));
    }
    if (std::any_of(found + 1, columns.end(), is_named)) {
      throw std::invalid_argument("column names must differ, got '" + name + "' twice");
    }
    selected.push_back(found->samples);
    if (selected.back().size() != selected[0].size()) {
      throw std::invalid_argument("columns must have one length, got " +
                                  std::to_string(selected[0].size()) + " for '" + plan.columns[0] +
                                  "' and " + std::to_string(selected.back().size()) + " for '" +
                                  name + "'");
    }
  }
  return selected;
}

}  // namespace steadyrun::detail
