// Recursive descent, from the loosest binding to the tightest:
//   comparison, + and -, * and /, a sign, ^ (which groups to the right), an operand.
#include <algorithm>
#include <initializer_list>
#include <optional>
#include <utility>

#include "derived/expression.hpp"
#include "derived/tokens.hpp"
#include "summary/sums.hpp"

namespace steadyrun::detail {
namespace {

using Spellings = std::initializer_list<std::pair<std::string_view, Op>>;

std::optional<Op> look_up(Spellings spellings, std::string_view text) {
  for (const auto& [spelling, op] : spellings) {
    if (spelling == text) {
      return op;
    }
  }
  return std::nullopt;
}

/// The position of an item that is the `same`, after adding it if there was none.
template <class Item, class Same>
std::size_t place_in(std::vector<Item>& items, Item item, const Same& same) {
  const auto found = std::find_if(items.begin(), items.end(),
                                  [&](const Item& known) { return same(known, item); });
  if (found != items.end()) {
    return static_cast<std::size_t>(found - items.begin());
  }
  items.push_back(std::move(item));
  return items.size() - 1;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text), tokens_(tokens_of(text)) {}

  Expression parse() && {
    comparison(out_.formula);
    if (next().kind != Token::Kind::end) {
      refuse(next().text == ")" ? "this parenthesis closes nothing" : "expected an operator");
    }
    if (out_.statistics.empty()) {
      refuse_at(text_, 0, "it has no statistic, such as mean(x)");
    }
    return std::move(out_);
  }

 private:
  [[nodiscard]] const Token& next() const { return tokens_[position_]; }

  [[noreturn]] void refuse(const std::string& fault) const {
    refuse_at(text_, next().begin, fault);
  }

  bool take(std::string_view symbol) {
    const bool found = next().kind == Token::Kind::symbol && next().text == symbol;
    position_ += found ? 1 : 0;
    return found;
  }

  std::optional<Op> take(Spellings symbols) {
    const std::optional<Op> op = look_up(symbols, next().text);
    return op && take(next().text) ? op : std::nullopt;
  }

  void expect(const char* symbol, const std::string& why = "") {
    if (!take(symbol)) {
      refuse(std::string("expected '") + symbol + "'" + why);
    }
  }

  void comparison(Formula& out) {
    const Spellings comparisons = {{"<", Op::less},    {"<=", Op::less_equal},
                                   {">", Op::greater}, {">=", Op::greater_equal},
                                   {"==", Op::equal},  {"!=", Op::unequal}};
    sum(out);
    if (const std::optional<Op> op = take(comparisons)) {
      sum(out);
      out.push_back({*op});
      if (take(comparisons)) {
        --position_;
        refuse("comparisons do not chain, so multiply them, as in (a < x) * (x < b)");
      }
    }
  }

  void sum(Formula& out) {
    product(out);
    while (const std::optional<Op> op = take({{"+", Op::add}, {"-", Op::subtract}})) {
      product(out);
      out.push_back({*op});
    }
  }

  void product(Formula& out) {
    factor(out);
    while (const std::optional<Op> op = take({{"*", Op::multiply}, {"/", Op::divide}})) {
      factor(out);
      out.push_back({*op});
    }
  }

  /// Every recursion passes through here.
  void factor(Formula& out) {
    if (depth_++ > deepest_nesting) {
      refuse("it is nested more than " + std::to_string(deepest_nesting) + " deep");
    }
    if (take("-")) {
      factor(out);
      out.push_back({Op::negate});
    } else if (take("+")) {
      factor(out);
    } else {
      operand(out);
      if (take("^")) {
        factor(out);
        out.push_back({Op::power});
      }
    }
    --depth_;
  }

  void operand(Formula& out) {
    if (take("(")) {
      comparison(out);
      expect(")");
      return;
    }
    const Token& token = next();
    if (token.kind == Token::Kind::symbol || token.kind == Token::Kind::end) {
      refuse("expected a number, a name or '('");
    }
    ++position_;
    if (token.kind == Token::Kind::number) {
      out.push_back({Op::number, 0, token.number});
    } else if (token.kind == Token::Kind::word && take("(")) {
      call(token, out);
    } else if (token.kind == Token::Kind::word && token.text == "pi") {
      out.push_back({Op::number, 0, pi});
    } else if (in_statistic_) {
      out.push_back({Op::input, place_in(out_.columns, token.text, std::equal_to<>())});
    } else {
      refuse_at(text_, token.begin, "a column must stand inside mean, var, std, cov or quantile");
    }
  }

  void call(const Token& name, Formula& out) {
    const std::optional<Op> op = look_up({{"abs", Op::abs},
                                          {"sqrt", Op::sqrt},
                                          {"exp", Op::exp},
                                          {"log", Op::log},
                                          {"sin", Op::sin},
                                          {"cos", Op::cos},
                                          {"atan2", Op::atan2}},
                                         name.text);
    if (op) {
      comparison(out);
      if (op == Op::atan2) {
        expect(",", ", since atan2 takes two arguments");
        comparison(out);
      }
      out.push_back({*op});
    } else {
      statistic(name, out);
    }
    expect(")", " to close " + name.text);
  }

  void statistic(const Token& name, Formula& out) {
    using Kind = Statistic::Kind;
    const std::string& word = name.text;
    const bool is_second_moment = word == "var" || word == "std" || word == "cov";
    if (!is_second_moment && word != "mean" && word != "quantile") {
      refuse_at(text_, name.begin,
                "there is no such function. There are mean, var, std, cov, quantile, abs, sqrt, "
                "exp, log, sin, cos and atan2");
    }
    if (in_statistic_) {
      refuse_at(text_, name.begin, "a statistic cannot stand inside another");
    }
    const std::size_t first = term();
    Statistic found{is_second_moment ? Kind::covariance : Kind::mean, first, first, 0};
    if (word == "cov") {
      expect(",", ", since cov takes two arguments");
      const std::size_t second = term();
      found.term = std::min(first, second);
      found.other = std::max(first, second);
    } else if (word == "quantile") {
      expect(",", " and then p, as in quantile(x, 0.95)");
      if (next().kind != Token::Kind::number || next().number <= 0 || next().number >= 1) {
        refuse("p must be a number between 0 and 1");
      }
      found.kind = Kind::quantile;
      found.p = tokens_[position_++].number;
    }
    const auto same = [](const Statistic& a, const Statistic& b) {
      return a.kind == b.kind && a.term == b.term && a.other == b.other && a.p == b.p;
    };
    out.push_back({Op::input, place_in(out_.statistics, found, same)});
    if (word == "std") {
      out.push_back({Op::sqrt});
    }
  }

  std::size_t term() {
    const std::size_t begin = next().begin;
    Term found;
    in_statistic_ = true;
    comparison(found.formula);
    in_statistic_ = false;
    if (std::none_of(found.formula.begin(), found.formula.end(),
                     [](const Step& step) { return step.op == Op::input; })) {
      refuse_at(text_, begin, "a statistic needs a column (one named pi or 2 needs double quotes)");
    }
    found.text = found.formula.size() == 1
                     ? out_.columns[found.formula[0].input]
                     : std::string(text_.substr(begin, tokens_[position_ - 1].end - begin));
    return place_in(out_.terms, std::move(found),
                    [](const Term& a, const Term& b) { return a.formula == b.formula; });
  }

  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  std::size_t depth_ = 0;
  bool in_statistic_ = false;
  Expression out_;
};

}  // namespace

Expression parse_expression(std::string_view text) {
  if (text.size() > longest_expression) {
    refuse_at(text, longest_expression,
              "it is longer than " + std::to_string(longest_expression) + " bytes");
  }
  return Parser(text).parse();
}

}  // namespace steadyrun::detail
