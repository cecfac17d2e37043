#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "check.hpp"
#include "text/bits.hpp"
#include "text/columns.hpp"
#include "text/line_ends.hpp"

using namespace steadyrun::text;

namespace {

using Random = std::mt19937_64;

/// Parses a copy that has no byte to spare, so that a sanitizer sees any look beyond its end.
std::pair<std::size_t, std::size_t> parse_exactly(Columns& columns, const std::string& text,
                                                  char decimal, int threads = 1) {
  const std::vector<char> bytes(text.begin(), text.end());
  return columns.parse({bytes.data(), bytes.size()}, 0, decimal, threads);
}

/// All that a caller can learn of a table.
std::string contents(Columns& columns) {
  const std::size_t rows = columns.held();
  std::string all = std::to_string(rows);
  const std::vector<Columns::Cells> taken = columns.take();
  for (std::size_t i = 0; i < taken.size(); ++i) {
    all += "\n" + std::to_string(columns.missing(i)) + " " +
           std::to_string(bits_of_double(columns.first(i))) + " " +
           std::to_string(bits_of_double(columns.last(i)));
    for (std::size_t row = 0; row < rows; ++row) {
      const auto& labels = taken[i].labels;
      all += "\n" + (labels ? std::string(labels->label(labels->rows().at(row)))
                            : std::to_string(bits_of_double(taken[i].numbers.data()[row])));
    }
  }
  return all;
}

void test_spellings() {
  CHECK(number("1.2345678901234567890123D+02", '.') == 123.45678901234567890123);
  CHECK(number("0,12345678901234567890123", ',') == 0.12345678901234567890123);
  CHECK(number("0.15-100", '.') == 0.15e-100);
  CHECK(number("4.9e-324", '.') == 0x1p-1074);
  CHECK(number("1.5e-999", '.') == 0.0);
  CHECK(number("-1.5e99999999999999999999", '.') == -HUGE_VAL);

  for (const char* sound : {"", "a", "\xC3\x85", "\xE2\x82\xAC", "\xF4\x8F\xBF\xBF"}) {
    CHECK(is_utf8(sound));
  }
  for (const char* broken :
       {"\x80", "\xC3", "\xC3(", "\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
    CHECK(!is_utf8(broken));
  }

  const std::string_view ends = "a\r\nb\r\r\n\nc\r";
  std::string fed(ends.size(), ' ');
  fed.resize(copy_with_line_feeds(ends, fed.data()));
  CHECK(fed == "a\nb\n\n\nc\n");
}

void test_portable_bits(Random& random) {
  bool agree = portable::high_product(~0ULL, ~0ULL) == ~0ULL - 1;
  for (unsigned i = 0; i < 20'000; ++i) {
    const std::array<std::uint64_t, 2> words{random(), random()};
    agree = agree && portable::leading_zeros((words[0] | (1ULL << 63U)) >> (i % 64)) == i % 64 &&
            portable::trailing_zeros((words[0] | 1U) << (i % 64)) == i % 64 &&
            portable::high_product(words[0], words[1]) == high_product(words[0], words[1]);
    const auto* const bytes = reinterpret_cast<const char*>(words.data());
    std::uint64_t others = 0;
    for (unsigned at = 0; at < 16; ++at) {
      others |= bytes[at] >= '0' && bytes[at] <= '9' ? 0U : 1U << at;
    }
    agree = agree && portable::bytes_outside(bytes, '0', '9') == others &&
            bytes_outside(bytes, '0', '9') == others;
    const std::uint64_t first = words[0] & 0x3939393939393939U;  // each byte is a digit
    const std::uint64_t second = words[1] & 0x3737373737373737U;
    agree = agree && portable::two_numbers(first, i, second) == two_numbers(first, i, second);
  }
  CHECK(agree);
}

std::string some_digits(Random& random, std::uint64_t count) {
  std::string digits(random() % 4 == 0 ? random() % (count + 1) : 0, '0');
  while (digits.size() < count) {
    digits += static_cast<char>('0' + (random() % 10));
  }
  return digits;
}

void test_rounding(Random& random) {
  std::vector<std::string> cells;
  for (int i = 0; i < 30'000; ++i) {
    std::string cell = i % 2 == 0 ? "-" : "";
    cell += some_digits(random, 1 + (random() % (i % 3 == 0 ? 20 : 2)));
    if (i % 5 != 0) {
      cell += "." + some_digits(random, random() % 27);
    }
    if (i % 7 < 4) {
      cell += "e" + std::to_string(static_cast<int>(random() % 680) - 350);
    }
    cells.push_back(cell);
    // On a midpoint of two doubles, and next to it.
    const std::uint64_t tie = ((random() >> 10U) | (1ULL << 53U) | 1U) << (random() % 10);
    cells.push_back(std::to_string(tie + (random() % 3) - 1));
  }
  std::string text;
  for (const std::string& cell : cells) {
    text += cell + "\n";
  }
  Columns columns("n", ',');
  CHECK(parse_exactly(columns, text, '.').second == cells.size());
  const std::vector<Columns::Cells> taken = columns.take();
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < columns.rows(); ++i) {
    const std::uint64_t right = bits_of_double(std::strtod(cells[i].c_str(), nullptr));
    wrong += bits_of_double(taken[0].numbers.data()[i]) == right ? 0U : 1U;
    wrong += bits_of_double(*number(cells[i], '.')) == right ? 0U : 1U;
  }
  CHECK(wrong == 0);
}

/// A line by itself is too short for the quick path, so it shows what the grammar says.
void test_quick_rows_agree_with_the_grammar(Random& random) {
  const std::vector<std::string> pieces{
      "1",  "-2",  "3.5", "4,5",  "17", "0.25", "1e3",   "1.5E-07", "e",    "D+02",
      " #", "+",   "-",   ".",    ",",  ";",    "\"7\"", "\"",      " ",    "\t",
      "NA", "nan", "a",   "\xFF", "#",  "%",    "*",     "/",       "\"\"", ""};
  const std::string beyond = "\"" + std::string(80, 'x');  // no row
  std::size_t rows = 0;
  std::size_t differences = 0;
  for (int i = 0; i < 60'000; ++i) {
    const char separator = " ,;\t"[random() % 4];
    const char decimal = std::array{'.', '.', ',', undecided}[random() % 4];
    const std::string kinds = std::array{"n", "nn", "nt", "tn", "nnn"}[random() % 5];
    std::string line;
    for (std::size_t cell = 0; cell < kinds.size(); ++cell) {
      line.append(cell > 0 ? 1 : 0, separator);
      do {
        line += pieces[random() % (random() % 2 == 0 ? 8 : pieces.size())];
      } while (random() % 3 == 0);
    }
    line += '\n';
    Columns alone(kinds, separator);
    Columns ahead(kinds, separator);
    if (i % 8 == 0) {
      alone.require_whole(0);
      ahead.require_whole(0);
    }
    const bool same =
        parse_exactly(alone, line, decimal) == parse_exactly(ahead, line + beyond, decimal);
    rows += alone.rows();
    differences += same && contents(alone) == contents(ahead) ? 0U : 1U;
  }
  CHECK(differences == 0 && rows > 10'000);
}

void test_threads(Random& random) {
  std::string text;
  for (std::size_t lines = 0; text.size() < 1'300'000; ++lines) {
    const std::string row = std::to_string(lines) + ",g" + some_digits(random, 2) + ",";
    text += lines % 97 == 0 ? "\n" : row + some_digits(random, random() % 9) + "\n";
  }
  // Threads start after 256 KiB. They parse the rows beyond a misfit too, and must drop them.
  for (const std::size_t about : {300'000U, 400'000U, 500'000U, 1'290'000U}) {
    const std::string sound = text.substr(0, text.find('\n', about) + 1);
    const auto passed = static_cast<std::size_t>(std::count(sound.begin(), sound.end(), '\n'));
    const std::string broken = std::string(sound).append("1,a,b\n").append(text);
    std::vector<std::string> seen;
    for (const int threads : {1, 2, 3}) {
      Columns columns("ntn", ',');
      CHECK(parse_exactly(columns, broken, '.', threads) == std::pair(sound.size(), passed));
      seen.push_back(contents(columns));
    }
    CHECK(seen[0] == seen[1] && seen[0] == seen[2]);
  }
}

void test_threads_rest_while_they_lose() {
  constexpr std::size_t megabyte = 1'000'000;
  Pace pace;
  pace.record(1, megabyte, 0.002);
  for (const double seconds : {0.001, 0.001, 0.006, 0.001}) {
    pace.record(2, megabyte, seconds);
    CHECK(pace.allows_threads());
  }
  pace.record(2, megabyte, 0.02);
  pace.record(1, megabyte, 0.002);
  CHECK(!pace.allows_threads());
  pace.record(1, 100 * megabyte, 0.2);
  CHECK(pace.allows_threads());
}

void test_rows_from_the_caller() {
  Columns columns("nt", ',');
  CHECK(columns.parse("1,a\nNA,a\n3,b\n4,\xFF\n", 0, '.').second == 3);
  columns.append({{5.0, ""}, {std::nullopt, "b"}});
  CHECK(throws([&] { columns.append({}); }));
  const std::vector<Columns::Cells> taken = columns.take();
  CHECK(taken[0].numbers.data()[3] == 5 && columns.missing(0) == 1);
  std::string seen;
  for (const std::uint32_t index : taken[1].labels->rows()) {
    seen += taken[1].labels->label(index);
  }
  CHECK(seen == "aabb");
  CHECK(columns.held() == 0 && columns.rows() == 4 && columns.is_text(1));
}

}  // namespace

int main() {
  Random random(1);  // NOLINT(bugprone-random-generator-seed): the same cases in every run
  test_spellings();
  test_portable_bits(random);
  test_rounding(random);
  test_quick_rows_agree_with_the_grammar(random);
  test_threads(random);
  test_threads_rest_while_they_lose();
  test_rows_from_the_caller();
  return report();
}
