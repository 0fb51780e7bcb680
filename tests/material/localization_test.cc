#include "material/localization.h"
#include "material/soils.h"

#include <gtest/gtest.h>

#include <random>

namespace argil::material {
namespace {

double instability_of(const std::string &settings) {
  const TestSoil soil("Young modulus = 26000; Poisson ratio = 0.3; " + settings);
  return greatest_instability(*soil.model, {0, 0}, 100);
}

constexpr double shear_modulus = 1e4;

TEST(Instability, IsTheSofteningTangentInSimpleShear) {
  const double softening = 100 * 0.5 / 0.1 / std::sqrt(3.0);
  const double tangent = 1 / (1 / softening - 1 / shear_modulus);
  EXPECT_NEAR(instability_of("Model = anisotropic von mises; Undrained strength = 100; Softening = "
                             "linear; Residual ratio = 0.5; Residual strain = 0.1"),
              tangent, 1e-3 * tangent);
}

// The critical hardening modulus of Mohr-Coulomb soil is the same to leading order.
TEST(Instability, GrowsAsTheSquareOfWhatTheFlowLacksOfNormality) {
  for (const double sine : {0.05, 0.1}) {
    const double critical = shear_modulus * sine * sine / (8 * (1 - 0.3));
    EXPECT_NEAR(instability_of("Model = mohr-coulomb; Cohesion = 10; Dilation angle = 0; Friction "
                               "angle = " +
                               std::to_string(std::asin(sine)) + " rad"),
                critical, 0.1 * critical);
  }
}

TEST(Instability, IsZeroInAssociatedFlowThatDoesNotSoften) {
  std::mt19937 generator(14);
  std::uniform_real_distribution<double> friction(5, 45);
  std::uniform_real_distribution<double> cohesion(1, 200);
  for (unsigned trial = 0; trial < 10; ++trial)
    for (const std::string model : {"mohr-coulomb", "anisotropic drucker-prager"})
      EXPECT_EQ(instability_of("Model = " + model + "; Flow = associated; Friction angle = " +
                               std::to_string(friction(generator)) +
                               "; Cohesion = " + std::to_string(cohesion(generator))),
                0);
  EXPECT_EQ(instability_of("Model = elastic"), 0);
}

} // namespace
} // namespace argil::material
