#include <string>

#include "check.hpp"
#include "text/columns.hpp"

using namespace steadyrun::text;

int main() {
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

  Columns columns("nt", ',');
  CHECK(columns.parse("1,a\nNA,a\n3,b\n4,\xFF\n", 0, '.').second == 3);
  columns.append({{5.0, ""}, {std::nullopt, "b"}});
  CHECK(throws([&] { columns.append({}); }));
  const std::vector<Columns::Cells> taken = columns.take();
  CHECK(taken[0].numbers.get()[3] == 5 && columns.missing(0) == 1);
  std::string seen;
  taken[1].labels->for_each([&](std::string_view label, std::size_t repeats) {
    seen.append(label).append(std::to_string(repeats));
  });
  CHECK(seen == "a2b2");
  CHECK(columns.held() == 0 && columns.rows() == 4 && columns.is_text(1));
  return report();
}
