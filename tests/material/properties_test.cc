#include "material/angles.h"
#include "material/hardening/step_strength.h"
#include "material/models.h"
#include "material/plastic_model.h"
#include "material/random_steps.h"
#include "material/soils.h"

#include <gmock/gmock.h>

#include <cstdlib>

namespace argil::material {
namespace {

class EveryModel : public testing::TestWithParam<ModelCase> {
protected:
  const TestSoil soil{GetParam().settings + "; Bedding angle = 25"};
  const Model &model = *soil.model;
  const PlasticModel *plastic = dynamic_cast<const PlasticModel *>(&model);
  RandomSteps steps{model};
};

/// How far a state lies outside the criterion or the cut-off, as a stress. Negative inside.
double overshoot(const Parts &parts, const Increment &increment, const State &state) {
  const Strength strength = StepStrength(parts, increment).at(state[state::kappa]).value;
  const Aligned stress = parts.alignment * stress_of(state);
  const double level = parts.confinement(strength, mean_of(stress));
  const double shear = deviator_of(stress) - parts.radius(strength, stress) + std::max(-level, 0.0);
  return parts.cut_off
             ? std::max(shear, -principal_values(stress).minCoeff() - strength[entry::tension])
             : shear;
}

/// ARGIL_INCREMENTS raises the count for the long validation.
TEST_P(EveryModel, ReturnsToTheSurface) {
  const char *wanted = std::getenv("ARGIL_INCREMENTS");
  const int count = wanted ? std::atoi(wanted) : 3000;
  int refused = 0, yielded = 0;
  double furthest_out = 0, furthest_in = 0;
  for (int trial = 0; trial < count; ++trial) {
    const auto [start, increment] = steps.next();
    State end;
    const Response response = model.integrate(increment, start, end);
    if (!response.converged) {
      ++refused;
      continue;
    }
    ASSERT_TRUE(stress_of(end).allFinite() && response.stress_by_strain.allFinite() &&
                response.kappa_by_strain.allFinite() && response.stress_by_log_factor.allFinite());
    ASSERT_GE(end[state::kappa], start[state::kappa]);
    if (!plastic)
      continue;
    const double excess =
        overshoot(plastic->parts(), increment, end) / (100 + stress_of(end).norm());
    furthest_out = std::max(furthest_out, excess);
    furthest_in = std::max(furthest_in, response.plastic ? -excess : 0);
    yielded += response.plastic;
  }
  EXPECT_LT(furthest_out, 1e-8);
  EXPECT_LT(furthest_in, 1e-4);
  EXPECT_LT(refused, 1e-3 * count);
  EXPECT_TRUE(!plastic || yielded > count / 2);
  RecordProperty("refused", refused);
  RecordProperty("outside", testing::PrintToString(furthest_out));
  RecordProperty("inside", testing::PrintToString(furthest_in));
}

TEST_P(EveryModel, DerivativesMatchFiniteDifferences) {
  using Outcome = Eigen::Matrix<double, 5, 1>;
  const double unit = steps.yield_strain();
  int mismatches = 0;
  for (int trial = 0; trial < 100; ++trial) {
    auto [start, increment] = steps.next();
    increment.strain *= trial % 4 < 2 ? 1 : 0.1;
    increment.strength_factor = 0.8 + steps.uniform();
    if (trial % 2 == 1)
      increment.softening_strain = 0.001 + 0.04 * steps.uniform();
    State end;
    const Response response = model.integrate(increment, start, end);
    // In units of the yield stress and the yield strain.
    const auto scaled = [&](const Kelvin &stress, double kappa) {
      return (Outcome() << stress / 100, kappa / unit).finished();
    };
    double worst = response.converged ? 0 : 1;
    const auto compare = [&, &start = start, &increment = increment](const Outcome &exact,
                                                                     const auto &change) {
      const double step = 1e-5;
      Outcome difference = Outcome::Zero();
      for (const double sign : {1, -1}) {
        Increment changed = increment;
        change(changed, sign * step);
        model.integrate(changed, start, end);
        difference += sign / (2 * step) * scaled(stress_of(end), end[state::kappa]);
      }
      worst = std::max(worst, (difference - exact).norm() / (1 + exact.norm()));
    };
    for (int column = 0; column < 4; ++column)
      compare(unit *
                  scaled(response.stress_by_strain.col(column), response.kappa_by_strain[column]),
              [&](Increment &changed, double by) { changed.strain[column] += unit * by; });
    compare(scaled(response.stress_by_log_factor, response.kappa_by_log_factor),
            [](Increment &changed, double by) { changed.strength_factor *= std::exp(by); });
    compare(unit * scaled(response.stress_by_softening, response.kappa_by_softening),
            [&](Increment &changed, double by) {
              if (changed.softening_strain)
                *changed.softening_strain += unit * by;
            });
    EXPECT_LT(worst, 1e-4) << "trial " << trial;
    mismatches += worst > 1e-4;
    if (const KelvinMatrix &tangent = response.stress_by_strain; model.traits().symmetric_tangent) {
      EXPECT_LT((tangent - tangent.transpose()).norm(), 1e-6 * (100 / unit + tangent.norm()));
    }
    ASSERT_LT(mismatches, 3);
  }
}

TEST_P(EveryModel, AGuessAtTheFlowChangesNothing) {
  for (int trial = 0; trial < 100; ++trial) {
    auto [start, increment] = steps.next();
    increment.strain *= trial % 2 == 0 ? 1 : 0.03;
    increment.softening_strain = 0.04 * steps.uniform();
    State end, guessed_end;
    const Response plain = model.integrate(increment, start, end);
    ASSERT_TRUE(plain.converged);
    const double flow = end[state::kappa] - start[state::kappa];
    for (const double guess : {flow, 0.1 * flow, 3 * flow + steps.yield_strain(), 1.0}) {
      increment.expected_flow = guess;
      const Response guessed = model.integrate(increment, start, guessed_end);
      ASSERT_TRUE(guessed.converged);
      ASSERT_EQ(guessed.plastic, plain.plastic);
      ASSERT_LT((stress_of(guessed_end) - stress_of(end)).norm(),
                1e-9 * (1 + stress_of(end).norm()));
      ASSERT_LT((guessed.stress_by_strain - plain.stress_by_strain).norm(),
                1e-5 * 100 / steps.yield_strain());
    }
  }
}

TEST(BandLoss, IsThatOfDavis) {
  const std::string sand = "Model = mohr-coulomb; Cohesion = 10; Friction angle = 30; Young "
                           "modulus = 30000; Poisson ratio = 0.3; Internal length = 1";
  const double friction = radians(30), dilation = radians(10);
  EXPECT_NEAR(TestSoil(sand + "; Dilation angle = 10; Flow regularization = 1").flow_gain,
              1 - std::cos(friction) * std::cos(dilation) /
                      (1 - std::sin(friction) * std::sin(dilation)),
              1e-12);
  EXPECT_EQ(TestSoil(sand).flow_gain, 0);
  const std::string slope = "; Unit weight = 20; Davis approach = none; Flow regularization = 1";
  EXPECT_EQ(TestSoil(sand + slope, Purpose::collapse).flow_gain, 0);
  const TestSoil associated(sand + "; Flow = associated; Flow regularization = 1");
  EXPECT_EQ(associated.flow_gain, 0);
  ASSERT_EQ(associated.warnings.size(), 1);
  EXPECT_NE(associated.warnings[0].find("no effect"), std::string::npos);
}

/// Turns a tensor counter-clockwise.
Kelvin turned(const Kelvin &tensor, double angle) {
  const double shear = tensor[3] / std::numbers::sqrt2, c = std::cos(angle), s = std::sin(angle);
  Eigen::Matrix2d rotation, matrix;
  rotation << c, -s, s, c;
  matrix << tensor[0], shear, shear, tensor[1];
  matrix = rotation * matrix * rotation.transpose();
  return {matrix(0, 0), matrix(1, 1), tensor[2], matrix(0, 1) * std::numbers::sqrt2};
}

TEST_P(EveryModel, TurningStressAndBeddingTogetherChangesNothing) {
  const TestSoil other(GetParam().settings + "; Bedding angle = 97");
  for (int trial = 0; trial < 100; ++trial) {
    auto [start, increment] = steps.next();
    State end, other_end;
    ASSERT_TRUE(model.integrate(increment, start, end).converged);
    Kelvin::Map(start.data()) = turned(stress_of(start), radians(72));
    increment.strain = turned(increment.strain, radians(72));
    ASSERT_TRUE(other.model->integrate(increment, start, other_end).converged);
    EXPECT_LT((turned(stress_of(end), radians(72)) - stress_of(other_end)).norm(),
              1e-6 * (100 + stress_of(end).norm()));
    EXPECT_NEAR(end[state::kappa], other_end[state::kappa], 1e-8);
  }
}

TEST_P(EveryModel, ClosedFormsAgreeWithTheGeneralReturn) {
  if (!plastic || !plastic->parts().criterion->shortcut(plastic->parts()))
    GTEST_SKIP() << "it has no closed form";
  const PlasticModel general(plastic->parts(), false);
  for (int trial = 0; trial < 300; ++trial) {
    const auto [start, increment] = steps.next();
    State end, general_end;
    ASSERT_TRUE(model.integrate(increment, start, end).converged);
    ASSERT_TRUE(general.integrate(increment, start, general_end).converged);
    // The general return rounds the surface in proportion to the trial stress.
    const double trial_stress = 100 * (1 + increment.strain.norm() / steps.yield_strain());
    EXPECT_LT((stress_of(end) - stress_of(general_end)).norm(), 2e-5 * trial_stress);
    for (unsigned index = state::plastic_strain; index <= state::kappa; ++index)
      EXPECT_NEAR(end[index], general_end[index], 1e-4 * steps.yield_strain());
  }
}

TEST_P(EveryModel, AssociatedFlowOnAConvexSurfaceDissipatesMost) {
  if (!plastic || !plastic->plane_strength() || plastic->parts().evolution.hardens())
    GTEST_SKIP() << "the principle does not apply";
  std::vector<Kelvin> admissible, stresses, flows;
  for (int trial = 0; trial < 600; ++trial) {
    const auto [start, increment] = steps.next();
    State end;
    ASSERT_TRUE(model.integrate(increment, start, end).converged);
    admissible.push_back(stress_of(start));
    stresses.push_back(stress_of(end));
    flows.emplace_back(&end[state::plastic_strain]);
  }
  admissible.insert(admissible.end(), stresses.begin(), stresses.end());
  double most = 0;
  for (std::size_t index = 0; index < flows.size(); ++index)
    for (const Kelvin &other : admissible)
      most = std::max(most, flows[index].normalized().dot(other - stresses[index]) /
                                (100 + other.norm() + stresses[index].norm()));
  // Liu's frictional cone has convex sections and straight meridians, but is slightly twisted.
  EXPECT_LT(most, plastic->parts().criterion->apex_ratio < 1 ? 0.03 : 1e-5);
}

TEST_P(EveryModel, TakesStepsAlongItsAxesOfSymmetryFromRest) {
  const TestSoil level(GetParam().settings);
  const std::array<Kelvin, 7> directions = {Kelvin(1, 1, 1, 0), {1, 1, 0, 0}, {0, 1, 0, 0},
                                            {1, -1, 0, 0},      {0, 0, 0, 1}, {1, -2, 1, 0},
                                            {1, 1, -2, 0}};
  for (const double pressure : {0, 100})
    for (const Kelvin &direction : directions)
      for (const double size : {-10.0, -1e-6, 1e-6, 10.0}) {
        const Increment increment{.strain = size * steps.yield_strain() * direction};
        State start = {pressure, pressure, pressure}, end;
        ASSERT_TRUE(level.model->integrate(increment, start, end).converged)
            << pressure << ", " << size << " times " << direction.transpose();
        if (const auto *yielding = dynamic_cast<const PlasticModel *>(level.model.get())) {
          EXPECT_LT(overshoot(yielding->parts(), increment, end), 1e-6);
        }
      }
}

TEST_P(EveryModel, AStepOfNothingChangesNothing) {
  for (int trial = 0; trial < 100; ++trial) {
    const auto [start, increment] = steps.next();
    State end, again;
    ASSERT_TRUE(model.integrate(increment, start, end).converged);
    ASSERT_TRUE(model.integrate({}, end, again).converged);
    EXPECT_LT((stress_of(end) - stress_of(again)).norm(), 1e-8 * (100 + stress_of(end).norm()));
    EXPECT_NEAR(end[state::kappa], again[state::kappa], 1e-9);
  }
}

INSTANTIATE_TEST_SUITE_P(, EveryModel, testing::ValuesIn(model_cases()),
                         [](const auto &test) { return test.param.name; });

} // namespace
} // namespace argil::material
