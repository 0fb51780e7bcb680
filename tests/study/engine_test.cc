#include "base/errors.h"
#include "input/parameter_file.h"
#include "output/study/labels.h"
#include "output/study/tables.h"
#include "study/engine.h"
#include "support/scratch_folder.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <csignal>

namespace argil::study {
namespace {

using Json = nlohmann::ordered_json;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view heights = R"(
subsection Study
  subsection Vary height
    set Key = Geometry/Height
    set Values = 1, 2, 4
  end
end)";

/// The model is a function of the height.
class StudyOfHeights : public testing::Test {
protected:
  Results solve(const std::string &version, const std::function<Json(double)> &model) {
    const auto run_job = [&](Job &job, Json &summary) {
      if (!job.validate_only)
        summary = model(std::stod(job.input.entry_at("Geometry/Height")->value));
    };
    Engine engine(plan, {MPI_COMM_SELF, scratch.path(), version, true, run_job},
                  {[](auto) {}, [](auto &) {}, [](auto &) { return ""; }});
    return engine.solve().value();
  }

  test::ScratchFolder scratch;
  Plan plan{input::read_parameter_file(scratch.write("study.prm", heights))};
};

TEST_F(StudyOfHeights, ALaterReleaseKeepsStoredRowsAndAddsColumns) {
  solve("1.0", [](double height) {
    if (height > 1)
      throw SharedError("the disk is full");
    return Json{{"factor_of_safety", 4 / height}};
  });
  const Results results = solve("2.0", [](double height) {
    Json summary = {{"factor_of_safety", 8 / height},
                    {"error_estimate", 0.5 / height},
                    {"associated_factor_of_safety", 16 / height}};
    if (height > 2)
      summary["deep_mechanism"] = {{"factor_of_safety", 3}, {"error_estimate", 0.02}};
    return summary;
  });
  EXPECT_EQ(output::case_table(results).csv(),
            "case,Geometry/Height,status,factor_of_safety,error_estimate,"
            "associated_factor_of_safety,deep_mechanism.factor_of_safety,"
            "deep_mechanism.error_estimate,message,warnings\n"
            "1,1,ok,4,,,,,,\n2,2,ok,4,0.25,8,,,,\n3,4,ok,2,0.125,4,3,0.02,,\n");
  EXPECT_THAT(output::short_case_table(results, 3).csv(), HasSubstr("4.00 ± 0.25,3.000 ± 0.020"));
  EXPECT_THAT(results.other_versions("2.0"),
              ElementsAre(HasSubstr("Case 1 (height = 1): The row comes from Argil 1.0")));
}

TEST_F(StudyOfHeights, ShowsEachCompanionThatDiffersFromTheFactor) {
  const Results results = solve("1.0", [](double) {
    return Json{{"factor_of_safety", 2},
                {"associated_factor_of_safety", 2},
                {"factor_without_dilation", 1.5},
                {"error_without_dilation", 0.25},
                {"local_failure", {{"factor_of_safety", 0.5}, {"place", {3, 4}}}}};
  });
  EXPECT_THAT(output::short_case_table(results, 1).csv(), HasSubstr("ok,2,1.50 ± 0.25,0.5,\n"));
}

TEST_F(StudyOfHeights, ASearchSolvesWithBothFlowRulesOnlyAtItsStartAndItsAnswer) {
  const Plan search(
      input::parse_parameters("subsection Study\nsubsection Find height\n"
                              "set Key = Geometry/Height\nset From = 1\nset To = 9\nend\nend"));
  int trials = 0, second_solves = 0;
  const auto run_job = [&](Job &job, Json &summary) {
    if (job.validate_only)
      return;
    ++trials;
    summary = {
        {"factor_of_safety", 0.2 + 4 / std::stod(job.input.entry_at("Geometry/Height")->value)}};
    if (!job.input.entry_at("Strength reduction/Associated factor")) {
      summary["factor_without_dilation"] = 0.5;
      ++second_solves;
    }
  };
  Engine engine(search, {MPI_COMM_SELF, scratch.path(), "1.0", false, run_job},
                {[](auto) {}, [](auto &) {}, [](auto &) { return ""; }});
  const Record found = engine.solve().value().records.at(0);
  EXPECT_NEAR(found.number(found_name).value_or(0), 5, 0.02);
  EXPECT_EQ(found.number("factor_without_dilation"), 0.5);
  EXPECT_GT(trials, 3);
  EXPECT_EQ(second_solves, 2);
}

TEST(StudyLabels, GiveOnlyTheDigitsThatMeanSomething) {
  EXPECT_EQ(output::with_error(0.81971472, 8.2e-7), "0.820 ± 0.001");
  EXPECT_EQ(output::with_error(1.4297, 0.00143), "1.430 ± 0.002");
  EXPECT_EQ(output::with_error(52.9661, 1e-5), "52.97 ± 0.01");
  EXPECT_EQ(output::with_error(0.0123456, 1e-9), "0.01235 ± 0.00001");
  EXPECT_EQ(output::with_error(0.81971472, 0), "0.82");
}

volatile std::sig_atomic_t terminations = 0;

TEST_F(StudyOfHeights, OnlyAStopRequestEndsTheProcess) {
  const auto earlier = std::signal(SIGTERM, [](int) { terminations = terminations + 1; });
  solve("1.0", [](double) -> Json { throw SharedError("stopped by SIGTERM"); });
  EXPECT_EQ(terminations, 0);
  solve("1.0", [](double height) { return height < 4 ? Json() : throw StopRequest("saved"); });
  EXPECT_EQ(terminations, 1);
  std::signal(SIGTERM, earlier);
}

} // namespace
} // namespace argil::study
