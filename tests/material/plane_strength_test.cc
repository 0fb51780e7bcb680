#include "material/angles.h"
#include "material/flow_rule.h"
#include "material/soils.h"
#include "material/strength/anisotropy.h"

#include <gmock/gmock.h>

#include <random>

namespace argil::material {
namespace {

const std::string clay = "Model = anisotropic von mises; Undrained strength = 40";
const std::string sand = "Model = mohr-coulomb; Cohesion = 6; Friction angle = 40";

/// A cone, a curved surface, one that depends on the depth, and one with an edge.
const std::array<std::string, 4> tabulated = {
    "Model = gao-zhao; Friction angle = 33; Anisotropy coefficients = -0.2; Bedding angle = 20; "
    "Tensile strength = 5",
    "Model = sun; Friction angle = 34; Adaptive parameter = 0.5; Anisotropy intensity = -0.08; "
    "Curvature exponent = -0.1",
    "Model = anisotropic drucker-prager; Cohesion = 20; Friction angle = 15; Strength ratios = 45: "
    "0.75, 90: 0.6; Bedding angle = -30; Strength gradient = 1; Reference level = 5; Tension "
    "cut-off = 1",
    "Model = ti-nusc; Mean stress ratio = 1.359; Degree of anisotropy = 0.172; Extension factor = "
    "0.449; Distribution coefficient = 1.595; Bedding angle = 50"};

TestSoil slope_soil(const std::string &settings) {
  return TestSoil("Unit weight = 20; " + settings, Purpose::collapse);
}

Cone cone_at(const Soil &soil, double factor, const PlaneVector &stress, unsigned index = 0,
             Position position = {0, 0}) {
  std::array<Cone, 3> cones;
  soil.model->plane_strength()->evaluate(factor, {&position, 1}, {&stress, 1}, cones);
  return cones[index];
}

TEST(StrengthRatios, GiveLiusCoefficients) {
  EXPECT_THAT(fit_strength_ratios({{45, 0.75}, {90, 0.5}}, 0.5).coefficients,
              testing::Pointwise(testing::DoubleNear(1e-5), {0.06272, -0.48634, 0.13594}));
}

TEST(PlaneStrength, ShadowIsTheGreatestCircleOverAllOutOfPlaneStresses) {
  const TestSoil soil =
      slope_soil(clay + "; Strength ratios = 45: 0.75, 90: 0.5; Bedding angle = 20");
  const Anisotropy g = fit_strength_ratios({{45, 0.75}, {90, 0.5}}, 0.5);
  for (int alpha = 0; alpha <= 180; alpha += 15) {
    double expected = 0;
    for (int step = 0; step <= 1000; ++step) {
      const double b = step / 1000.0;
      expected = std::max(expected, 40 * g(anisotropic_variable(radians(alpha), b)) *
                                        std::sqrt(0.75 / (b * b - b + 1)));
    }
    const double major = radians(110 + alpha);
    const Cone cone = cone_at(soil, 1, {7, std::cos(2 * major), std::sin(2 * major)});
    EXPECT_NEAR(cone.x[0] / cone.x.tail<2>().norm(), expected, 2e-5 * expected) << alpha;
  }
}

TEST(PlaneStrength, FollowsDavissThreeApproaches) {
  const double factor = 1.4, phi = radians(40), psi = radians(10);
  const double reduced_phi = std::atan(std::tan(phi) / factor);
  const double reduced_psi = std::atan(std::tan(psi) / factor);
  for (const auto &[name, friction, dilation] :
       {std::tuple{"A", phi, psi}, {"B", reduced_phi, reduced_psi}, {"C", reduced_phi, psi}}) {
    const double beta =
        std::cos(friction) * std::cos(dilation) / (1 - std::sin(friction) * std::sin(dilation));
    const double angle = std::atan(beta * std::tan(phi) / factor);
    const TestSoil soil = slope_soil(sand + "; Dilation angle = 10; Davis approach = " + name);
    EXPECT_NEAR(cone_at(soil, factor, {50, 1, 2}).x[0],
                beta * 6 / factor * std::cos(angle) + 50 * std::sin(angle), 1e-12);
    EXPECT_THAT(soil.model->reduction_notes(), testing::Contains(testing::HasSubstr("Davis")));
  }
  EXPECT_EQ(slope_soil(sand + "; Davis approach = none").model->plane_strength(), nullptr);
}

TEST(PlaneStrength, GrowsOnlyBelowTheReferenceLevel) {
  const TestSoil soil = slope_soil(clay + "; Strength gradient = 2; Reference level = 10");
  EXPECT_DOUBLE_EQ(cone_at(soil, 2, {0, 0, 0}, 0, {0, 15}).x[0], 20);
  EXPECT_DOUBLE_EQ(cone_at(soil, 2, {0, 0, 0}, 0, {0, 5}).x[0], 25);
}

/// A stress on the shadow, with its σzz, must lie on the surface that `integrate` returns to, and
/// no other σzz may lie inside it.
TEST(PlaneStrength, TablesAreTheShadowOfWhatIsIntegrated) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> draw;
  for (const std::string &settings : tabulated) {
    SCOPED_TRACE(settings);
    TestSoil soil = slope_soil(settings);
    soil.model = with_flow(soil.model, FlowRule::without_dilation);
    const PlaneStrength &plane = *soil.model->plane_strength();
    for (int trial = 0; trial < 60; ++trial) {
      const double factor = 0.8 + draw(random), angle = 7 * draw(random);
      PlaneVector stress(20 + 300 * draw(random), std::cos(angle), std::sin(angle));
      double radius = std::numeric_limits<double>::infinity();
      for (unsigned index = 0; index < plane.cones_per_point(); ++index) {
        const Cone cone = cone_at(soil, factor, stress, index);
        radius = std::min(radius, cone.x[0] / cone.x.tail<2>().norm());
      }
      const auto yields = [&](double share, double shift) {
        std::array<double, state::common_size> start = {}, end;
        Kelvin::Map(start.data()) = plane.full_stress(
            factor, {0, 0}, {stress[0], share * radius * stress[1], share * radius * stress[2]});
        start[2] += shift * radius;
        return soil.model->integrate({.strength_factor = factor}, start, end).plastic;
      };
      EXPECT_FALSE(yields(1 - 3e-4, 0)) << stress.transpose();
      for (int step = -10; step <= 10; ++step)
        EXPECT_TRUE(yields(1 + 3e-4, step / 20.0)) << stress.transpose();
    }
  }
}

TEST(PlaneStrength, TablesOfMohrCoulombsShapeAreMohrCoulomb) {
  const TestSoil exact = slope_soil(sand);
  for (const std::string settings : {"Model = anisotropic drucker-prager; Cone = plane strain; "
                                     "Cohesion = 6; Friction angle = 40",
                                     "Model = gao-zhao; Base criterion = mohr-coulomb; Friction "
                                     "angle = 40; Tensile strength = 7.1505215"}) {
    const TestSoil soil = slope_soil(settings);
    for (const double factor : {0.01, 0.5, 1.0, 3.0, 1000.0})
      for (const double centre : {-20, 0, 100}) {
        const Cone expected = cone_at(exact, factor, {centre, 3, 4});
        EXPECT_LT((cone_at(soil, factor, {centre, 3, 4}).x - expected.x).norm(),
                  1e-5 * std::abs(expected.x[0]))
            << settings << factor;
      }
  }
}

/// The distance from a centre on the axis to the nearest of these points of an envelope.
double greatest_circle(double centre,
                       const std::function<std::array<double, 2>(double)> &envelope) {
  double least = std::numeric_limits<double>::infinity();
  for (int step = -24000; step <= 24000; ++step) {
    const auto [normal, shear] = envelope(std::exp(step / 2000.0));
    least = std::min(least, std::hypot(normal - centre, shear));
  }
  return least;
}

TEST(PlaneStrength, TheFactorDividesACurvedEnvelopeAtEachNormalStress) {
  const TestSoil rock = slope_soil("Model = hoek-brown; Intact strength = 30 MPa; GSI = 50; mi = "
                                   "10; Disturbance = 0.7; Flow = associated");
  // Hoek, Carranza-Torres and Corkum (2002), Eqs. 2 to 5 and 8 to 10.
  const double mb = 10 * std::exp(-50 / 18.2), s = std::exp(-50 / 6.9), a = 0.505734;
  for (const double factor : {0.7, 1.0, 2.5})
    for (const double centre : {2.0, 60.0, 3000.0}) {
      const double expected = greatest_circle(centre, [&](double from_apex) {
        const double minor = from_apex - s * 30000 / mb, bracket = mb * minor / 30000 + s;
        const double major = minor + 30000 * std::pow(bracket, a);
        const double slope = 1 + a * mb * std::pow(bracket, a - 1);
        return std::array{(major + minor) / 2 - (major - minor) / 2 * (slope - 1) / (slope + 1),
                          (major - minor) * std::sqrt(slope) / (slope + 1) / factor};
      });
      EXPECT_NEAR(cone_at(rock, factor, {centre, 1, 0}).x[0], expected, 3e-4 * expected)
          << factor << " " << centre;

      for (const double exponent : {0.5, 0.6, 1.0}) {
        const TestSoil clay = slope_soil("Model = power law; Coefficient = 1.5; Tensile strength = "
                                         "3; Flow = associated; Exponent = " +
                                         std::to_string(exponent));
        const double circle = greatest_circle(centre, [&](double from_apex) {
          return std::array{from_apex - 3, 1.5 * std::pow(from_apex, exponent) / factor};
        });
        EXPECT_NEAR(cone_at(clay, factor, {centre, 1, 0}).x[0], circle, 3e-4 * circle)
            << factor << " " << centre << " " << exponent;
      }
    }
}

TEST(PlaneStrength, DavisTakesTheFrictionOfACurvedEnvelopeAtEachNormalStress) {
  using Curve = std::function<double(double)>;
  const auto check = [](const std::string &model, double apex, const Curve &shear) {
    for (const auto &[approach, dilation] : {std::pair('B', 0), {'A', 10}, {'B', 25}, {'C', 15}})
      for (const double factor : {0.8, 2.0}) {
        const TestSoil soil = slope_soil(model + "; Dilation angle = " + std::to_string(dilation) +
                                         "; Davis approach = " + approach);
        const auto reduced = [&, letter = approach, angle = radians(dilation)](double from_apex) {
          const double slope =
              (shear(1.0001 * from_apex) - shear(0.9999 * from_apex)) / (0.0002 * from_apex);
          const double phi = std::atan(slope / (letter == 'A' ? 1 : factor));
          const double psi =
              std::min(std::atan(std::tan(angle) / (letter == 'B' ? factor : 1)), phi);
          const double beta = std::cos(psi) * std::cos(phi) / (1 - std::sin(psi) * std::sin(phi));
          return std::array{from_apex - apex, beta * shear(from_apex) / factor};
        };
        for (const double centre : {20.0, 2000.0}) {
          const double expected = greatest_circle(centre, reduced);
          EXPECT_NEAR(cone_at(soil, factor, {centre, 1, 0}).x[0], expected, 5e-4 * expected)
              << model << approach << dilation << " " << factor << " " << centre;
        }
      }
  };
  check("Model = power law; Coefficient = 3; Exponent = 0.75; Tensile strength = 2", 2,
        [](double normal) { return 3 * std::pow(normal, 0.75); });
  // With GSI = 100 the exponent is ½, and Bray's formula gives the envelope (Hoek 1983).
  check("Model = hoek-brown; Intact strength = 2 MPa; GSI = 100; mi = 20", 100, [](double normal) {
    const double h = 1 + 16 * normal / (3 * 20 * 2000);
    const double theta = (std::numbers::pi / 2 + std::atan(1 / std::sqrt(h * h * h - 1))) / 3;
    const double phi = std::atan(1 / std::sqrt(4 * h * std::pow(std::cos(theta), 2) - 1));
    return (1 / std::tan(phi) - std::cos(phi)) * 20 * 2000 / 8;
  });
}

TEST(PlaneStrength, DerivativesMatchFiniteDifferences) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> draw(-100, 100);
  for (const std::string &settings :
       {clay + "; Strength ratios = 45: 0.75, 90: 0.6; Bedding angle = 33; Tension cut-off = 5",
        sand + "; Dilation angle = 10; Tension cut-off = 2", sand + "; Davis approach = A",
        sand + "; Dilation angle = 10; Davis approach = C", tabulated[0], tabulated[1],
        tabulated[2], tabulated[3]}) {
    SCOPED_TRACE(settings);
    const TestSoil soil = slope_soil(settings);
    for (int trial = 0; trial < 50; ++trial) {
      const unsigned index = trial % soil.model->plane_strength()->cones_per_point();
      const PlaneVector stress{draw(random), draw(random), draw(random)};
      const double factor = std::exp(draw(random) / 100), h = 1e-5;
      const Cone cone = cone_at(soil, factor, stress, index);
      for (int column = 0; column < 3; ++column) {
        const Cone up = cone_at(soil, factor, stress + h * PlaneVector::Unit(column), index);
        const Cone down = cone_at(soil, factor, stress - h * PlaneVector::Unit(column), index);
        EXPECT_LT(((up.x - down.x) / (2 * h) - cone.jacobian.col(column)).norm(), 1e-6);
        if (column == 0) {
          EXPECT_NEAR((up.jacobian - down.jacobian)(0, 0) / (2 * h), cone.meridian_curvature, 1e-6);
        }
      }
      const Cone up = cone_at(soil, factor * std::exp(h), stress, index);
      const Cone down = cone_at(soil, factor * std::exp(-h), stress, index);
      EXPECT_LT(((up.x - down.x) / (2 * h) - cone.by_log_factor).norm(), 1e-5);
      EXPECT_NEAR((up.jacobian - down.jacobian)(0, 0) / (2 * h), cone.mixed_derivative, 1e-6);
    }
    EXPECT_TRUE(cone_at(soil, 1, {0, 0, 0}).jacobian.allFinite());
  }
}

} // namespace
} // namespace argil::material
