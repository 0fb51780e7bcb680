#include "input/csv.h"
#include "input/format.h"
#include "input/parameter_file.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace argil::input {
namespace {

std::string series(int count, std::string_view pattern, std::string_view between = "") {
  std::string text;
  for (int i = 0; i < count; ++i)
    text.append(i == 0 ? "" : between).append(fmt::format(fmt::runtime(pattern), i));
  return text;
}

template <typename Fault>
void expect_limit(int limit, const std::function<void(int)> &read) {
  EXPECT_NO_THROW(read(limit)) << limit;
  EXPECT_THROW(read(limit + 1), Fault) << limit;
}

TEST(Limits, OfListsHoldToTheItem) {
  for (const char *end : {"", ";"})
    expect_limit<ValueError>(100'000, [&](int n) { parse_points(series(n, "{}, 1", "; ") + end); });
  expect_limit<ValueError>(100'000,
                           [](int n) { parse_list(series(n, "{}", ", "), Quantity::length); });
  expect_limit<ValueError>(100'000, [](int n) {
    parse_table(series(n, "{}: 1", ", "), Quantity::ratio, Quantity::ratio);
  });
  expect_limit<ValueError>(100'000, [](int n) { names().parse(series(n, "a{}", ", "), {}); });
}

TEST(Limits, OfAParameterFileHoldToTheItem) {
  const auto holds = [](int limit, const std::function<std::string(int)> &text) {
    expect_limit<InputError>(limit, [&](int n) { parse_parameters(text(n), "case.prm"); });
  };
  holds(16, [](int n) { return series(n, "subsection a\n") + series(n, "end\n"); });
  holds(1000, [](int n) { return series(n, "set k{} = 1\n"); });
  holds(2000, [](int n) { return series(n, "subsection s{}\nend\n"); });
  holds(500, [](int n) { return fmt::format("set {} = 1\n", series(n, "k")); });
  holds(500, [](int n) { return fmt::format("subsection {}\nend\n", series(n, "s")); });
  holds(100'000,
        [](int n) { return series(n / 2, "subsection a\nend\n") + series(n % 2, "set k = 1\n"); });
}

TEST(Limits, OfATableHoldToTheItem) {
  expect_limit<InputError>(1000, [](int n) {
    const CsvTable table(series(n, "c{}", ",") + "\n" + series(n, "{}", ","), "wide.csv");
  });
  expect_limit<InputError>(1'000'000, [](int n) {
    const CsvTable table("x;y\n" + series(n / 2 - 1, "1;2\n") + series(n % 2, "1\n"), "long.csv");
  });
}

} // namespace
} // namespace argil::input
