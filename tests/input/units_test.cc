#include "input/parameter_file.h"
#include "input/unit_review.h"
#include "support/refusal.h"
#include "support/scratch_folder.h"

#include <fmt/format.h>

namespace argil::input {
namespace {

using test::says;
using testing::ElementsAre, testing::IsEmpty;

constexpr Scope soil_scope{"Site"};
const Key<double> weight(soil_scope, "Unit weight", number(Quantity::unit_weight), no_default, "");
const Key<double> gradient(soil_scope, "Gradient", number(Quantity::unit_weight), "0", "");
const Key<double> modulus(soil_scope, "Young modulus", number(Quantity::stress), no_default, "");
const Key<double> load(soil_scope, "Load", number(Quantity::stress), "0", "");
const Key<double> height(soil_scope, "Height", number(Quantity::length), no_default, "");
const Key<std::vector<Pair>> outline(soil_scope, "Outline", points(1), no_default, "");
const Key<std::filesystem::path> survey(soil_scope, "Survey", points_file(), no_default, "");
const Key<std::vector<Pair>> history(soil_scope, "History",
                                     table(Quantity::time, any_value, Quantity::length, any_value),
                                     no_default, "");
const Key<double> bulk(soil_scope, "Bulk modulus", number(Quantity::stress), "2.2 GPa", "");
const Key<double> scale(soil_scope, "Scale", number(Quantity::length), "1", "");

/// The settings stand from line 2 on. The default is read too.
UnitReview review_of(const std::vector<std::string> &settings,
                     const Key<double> &with_default = load) {
  std::string text = "subsection Site\n";
  for (const std::string &setting : settings)
    text += fmt::format("set {}\n", setting);
  Section root = parse_parameters(text + "end", "case.prm");
  Section &site = root.subsection("Site");
  [&](const auto &...keys) { (site.find(keys), ...); }(weight, gradient, modulus, load, height,
                                                       outline, survey, history, with_default);
  return review_units(root.settings(), false);
}

std::vector<std::string> faults_of(const std::vector<std::string> &settings,
                                   const Key<double> &with_default = load) {
  const UnitReview review = review_of(settings, with_default);
  EXPECT_THAT(review.doubts, IsEmpty());
  return review.faults;
}

TEST(Units, ConvertsThoseOfTheUnitedStates) {
  // A pound-force is 4.448222 N and a foot 0.3048 m. A short ton is 2000 pounds.
  EXPECT_NEAR(parse_number("1 ksf", Quantity::stress), 47.88026, 1e-5);
  EXPECT_NEAR(parse_number("1 TSF", Quantity::stress), 95.76052, 1e-5);
  EXPECT_NEAR(parse_number("1 ksi", Quantity::stress), 6894.757, 1e-3);
  EXPECT_NEAR(parse_number("1000 lb/ft²", Quantity::stress), 47.88026, 1e-5);
  for (const char *typed : {"100 lb/ft3", "100 lb/ft³", "100 lbf/ft^3", "0.1 kcf", "100 psf/ft"})
    EXPECT_NEAR(parse_number(typed, Quantity::unit_weight), 15.70875, 1e-5) << typed;
  EXPECT_NEAR(parse_number("1 kip/ft", Quantity::force_per_length), 14.59390, 1e-5);
  EXPECT_NEAR(parse_number("86400 ft/day", Quantity::velocity), 0.3048, 1e-12);
}

TEST(Units, RefusesBareLengthsBesideUsUnits) {
  for (const char *bare : {"Height = 40", "Outline = 0, 0; 10 ft, 20", "History = 1 day: 0.5"})
    EXPECT_THAT(faults_of({"Load = 2 ksf", bare}),
                ElementsAre(says("case.prm:3:", "metres", "\"Load\" in ksf")));
  EXPECT_THAT(faults_of({"Load = 2 ksf"}, scale), ElementsAre(says("Site/Scale", "metres")));
  EXPECT_THAT(faults_of({"Load = 2 ksf", "Height = 12 m", "Outline = 0, 0; 10 ft, 0"}, bulk),
              IsEmpty());
  EXPECT_THAT(faults_of({"Load = 20 kPa", "Height = 40"}, scale), IsEmpty());
}

TEST(Units, RefusesBareStressesAndWeightsBesideUsUnits) {
  EXPECT_THAT(faults_of({"Height = 40 ft", "Load = 600", "Unit weight = 120"}),
              ElementsAre(says("case.prm:3:", "kPa"), says("case.prm:4:", "kN/m3")));
}

TEST(Units, LooksIntoAFileOfPoints) {
  const test::ScratchFolder folder;
  const auto with = [&](const char *table) {
    return faults_of({"Load = 600 psf", "Survey = " + folder.write("a.csv", table).string()});
  };
  EXPECT_THAT(with("x,y\n0,0\n170,20\n"), ElementsAre(says("case.prm:3:", "metres")));
  EXPECT_THAT(with("x (ft),y (ft)\n0,0\n170,20\n"), IsEmpty());
}

TEST(Units, RefusesADefaultInAFileOfOtherUnits) {
  for (const char *sign : {"Unit weight = 19000", "Unit weight = 120", "Unit weight = 0.019",
                           "Unit weight = 1.9", "Unit weight = 68"}) {
    EXPECT_THAT(faults_of({sign}, bulk), ElementsAre(says("Site/Bulk modulus", "2.2e+06", "kPa")))
        << sign;
    EXPECT_THAT(faults_of({sign, "Bulk modulus = 2.2e9"}, bulk), IsEmpty()) << sign;
    EXPECT_THAT(faults_of({sign}, scale), IsEmpty()) << sign;
  }
}

TEST(Units, OnlyDoubtsAWeightlessSoilThatCouldBeInKilopascals) {
  for (const char *sign : {"Young modulus = 5e6", "Young modulus = 30", "Load = 2e5"}) {
    const UnitReview review = review_of({sign}, bulk);
    EXPECT_THAT(review.faults, IsEmpty()) << sign;
    EXPECT_THAT(review.doubts, ElementsAre(says("Site/Bulk modulus"))) << sign;
  }
}

TEST(Units, RefusesAUnitInAFileOfOtherUnits) {
  EXPECT_THAT(faults_of({"Young modulus = 1e7", "Bulk modulus = 2.2 GPa", "Load = 5e4"}, bulk),
              ElementsAre(says("case.prm:3:", "taken as 2.2e+06", "Young modulus = 1e+07")));
}

TEST(Units, IsSilentOnAFileInKilopascals) {
  using Settings = std::vector<std::string>;
  for (const Settings &settings :
       {Settings{"Unit weight = 25", "Young modulus = 2e7", "Load = 3e4"},
        Settings{"Unit weight = 0", "Gradient = 1.5", "Young modulus = 3e5", "Load = 4500"},
        Settings{"Young modulus = 500", "Load = 20"}, Settings{"Unit weight = 0.3"},
        Settings{"Unit weight = 55"},
        Settings{"Unit weight = 19000 N/m3", "Young modulus = 1e7 Pa"}})
    EXPECT_THAT(faults_of(settings, bulk), IsEmpty()) << settings[0];
}

} // namespace
} // namespace argil::input
