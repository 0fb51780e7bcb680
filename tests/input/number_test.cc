#include "input/error.h"
#include "input/format.h"
#include "support/refusal.h"

#include <random>

namespace argil::input {
namespace {

using test::says;

std::string number_refusal(std::string_view text, Quantity quantity = Quantity::stress) {
  return test::message_of<ValueError>([&] { parse_number(text, quantity); });
}

TEST(Number, ReadsWhatPeopleType) {
  const std::pair<const char *, double> cases[] = {{"12.5", 12.5},
                                                   {"12,5", 12.5},
                                                   {"0,125", 0.125},
                                                   {"+.5", 0.5},
                                                   {"１．５ｋＰａ", 1.5},
                                                   {"5.", 5},
                                                   {"\u22123", -3},
                                                   {"\u2013 3", -3},
                                                   {"1e\u22123", 1e-3},
                                                   {"1.5D2", 150},
                                                   {"1,5E+2", 150},
                                                   {"1 250,5", 1250.5},
                                                   {"1,250.5", 1250.5},
                                                   {"1.250,5", 1250.5},
                                                   {"1,250,000", 1.25e6},
                                                   {"1'250", 1250},
                                                   {"1.250", 1.25},
                                                   {"4.5 MPa", 4500},
                                                   {"4,5mpa", 4500},
                                                   {"2 kN/m²", 2},
                                                   {"2 kN / m^2", 2},
                                                   {"500 Pa", 0.5},
                                                   {"1 psi", 6.894757293168361}};
  for (const auto &[text, value] : cases)
    EXPECT_DOUBLE_EQ(parse_number(text, Quantity::stress), value) << text;
  EXPECT_DOUBLE_EQ(parse_number("70 min", Quantity::time), 4200);
  EXPECT_DOUBLE_EQ(parse_number("2d", Quantity::time), 172800);
  EXPECT_DOUBLE_EQ(parse_number("30°", Quantity::angle), 30);
  EXPECT_DOUBLE_EQ(parse_number("25 %", Quantity::ratio), 0.25);
}

TEST(Number, RefusesWithTheCause) {
  EXPECT_THAT(number_refusal("1,250"), says("decimal comma", "1.250", "1250"));
  EXPECT_THAT(number_refusal("7 mm"), says("mm is a unit of length", "kPa"));
  EXPECT_THAT(number_refusal("7 furlongs"), says("not a known unit"));
  for (const char *text : {"", "-", ".", "nan", "inf", "abc", "1.2.3", "10 5", "--1", "1,2,3"})
    EXPECT_THAT(number_refusal(text), says("not a number")) << text;
  for (const char *text : {"1e999", "1e-999", "1e29 GPa"})
    EXPECT_THAT(number_refusal(text), says("exponent")) << text;
}

TEST(Number, ReadsListsUnlessACommaCouldMeanTwoThings) {
  const auto list = [](std::string_view text) { return parse_list(text, Quantity::ratio); };
  for (const char *text : {"0.4, 3", "0.4,3", "0,4; 3", "0.4; 3;"})
    EXPECT_EQ(list(text), (std::vector{0.4, 3.0})) << text;
  EXPECT_EQ(list("10,20,30"), (std::vector{10.0, 20.0, 30.0}));
  for (const char *text : {"0,4", "0,4, 0,3", "0,05,1,05"})
    EXPECT_THAT(test::message_of<ValueError>([&] { list(text); }), says("decimal comma")) << text;
  EXPECT_THAT(test::message_of<ValueError>([&] { list("100 200 300"); }), says("a space could"));
}

TEST(Number, ReadsPointsAndTables) {
  for (const char *text : {"0, 0; 12.5, -3", "0,0;12.5,-3;", "(0, 0); (12,5, \u22123)",
                           "0 0; 12,5 -3", "0 m, 0 m;\t1250 cm,\t-3"})
    EXPECT_EQ(parse_points(text), (std::vector<Pair>{{0, 0}, {12.5, -3}})) << text;
  EXPECT_THAT(test::message_of<ValueError>([] { parse_points("0,0; 12,5,3"); }),
              says("decimal comma"));
  EXPECT_THAT(test::message_of<ValueError>([] { parse_points("0, 0 10, 0"); }), says("not a pair"));
  for (const char *text : {"45: 0.75, 90: 0.5", "45:0,75; 90:0,5", "45°: 75 %, 90°: 0,5"})
    EXPECT_EQ(parse_table(text, Quantity::angle, Quantity::ratio),
              (std::vector<Pair>{{45, 0.75}, {90, 0.5}}))
        << text;
}

TEST(Number, ReadsBackWhatItPrints) {
  std::mt19937 random(2);
  const auto any = [&] {
    const double value = std::uniform_real_distribution(-10.0, 10.0)(random) *
                         std::pow(10.0, static_cast<int>(random() % 40) - 20);
    return random() % 2 == 0 ? value : std::round(value);
  };
  const auto check = [](const auto &format, const auto &value) {
    EXPECT_EQ(format.parse(format.print(value), {}), value) << format.print(value);
  };
  for (int trial = 0; trial < 2000; ++trial) {
    const std::vector<Pair> pairs = {{any(), any()}, {any(), any()}};
    check(number(Quantity::length), any());
    check(numbers(Quantity::time), std::vector{any(), any(), any()});
    check(points(1), pairs);
    check(table(Quantity::angle, any_value, Quantity::ratio, any_value), pairs);
  }
}

} // namespace
} // namespace argil::input
