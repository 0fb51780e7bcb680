#include "study/study.h"

#include "base/parallel.h"
#include "output/study/labels.h"
#include "output/study/overview.h"
#include "output/study/tables.h"
#include "study/engine.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace argil::apps {
namespace {

void validate_job(study::Job &job, Json &summary) {
  Run run{.communicator = job.communicator, .summary = summary, .quiet = true};
  try {
    prepare_application(job.input, run);
  } catch (const std::exception &) {
    summary["warnings"] = run.warning_texts();
    throw;
  }
  summary["warnings"] = run.warning_texts();
}

study::JobRunner job_runner(const JobSettings &whole) {
  return [&whole](study::Job &job, Json &summary) {
    if (job.validate_only)
      return validate_job(job, summary);
    run_job(job.input,
            {.communicator = job.communicator,
             .version = whole.version,
             .title = fmt::format("{}, case {}", whole.title, job.case_index + 1),
             .folder = job.folder,
             .resume = job.resume,
             .quiet = true,
             .earlier_seconds = timing::totals()},
            summary);
  };
}

study::Observer observer_of(const study::Plan &plan, const Run &run) {
  return {.say = [&run](std::string_view line) { run.say(line); },
          .case_finished =
              [&plan](const study::Record &record) {
                fmt::print("{}\n", output::case_line(plan, record));
                std::fflush(stdout);
              },
          .tabulate = [](const auto &results) { return output::case_table(results).csv(); }};
}

/// On rank 0. Gives the text of statistics.csv, if there is one.
std::string report(const study::Results &results, const JobSettings &settings, Run &run) {
  const output::StudyPage page{run.report, [&](std::string_view line) { run.say(line); }};
  std::vector<study::SampleSet> sets;
  if (settings.check_only) {
    output::show_checked_study(results, page);
  } else {
    output::show_solved_study(results, page);
    sets = study::sample_sets(results);
    for (const study::SampleSet &set : sets) {
      run.summary["statistics"].push_back(set.statistics());
      for (const std::string &text : set.warnings())
        run.warn("study", text);
    }
    run.summary["case_time"] = results.seconds();
  }
  run.summary["failed_cases"] = results.failed();
  if (const std::optional<double> area = results.common_mesh_area())
    run.summary["mesh"]["area"] = *area;
  for (const std::string &text : results.failures())
    run.warn("study", text);
  for (const std::string &text : results.warnings())
    run.warn("study", text);
  for (const std::string &text : results.other_versions(settings.version))
    run.warn("study", text);
  return sets.empty() ? "" : output::statistics_table(sets).csv();
}

} // namespace

std::size_t useful_ranks(const input::Section &root) {
  const study::Plan plan(root);
  return plan.size * plan.ranks_per_case;
}

void run_study(const input::Section &root, const JobSettings &settings) {
  const MPI_Comm everyone = settings.communicator;
  std::unique_ptr<study::Plan> plan;
  parallel::share_faults(everyone, [&] { plan = std::make_unique<study::Plan>(root); });
  Json summary = new_summary(settings);
  Run run{.communicator = everyone, .summary = summary};
  for (const std::string &text : plan->warnings)
    run.warn("study", text);
  summary["cases"] = plan->size;

  study::Engine engine(*plan,
                       {.communicator = everyone,
                        .folder = folder_for(settings),
                        .version = settings.version,
                        .resume = settings.resume,
                        .run_job = job_runner(settings)},
                       observer_of(*plan, run));
  const std::optional<study::Results> results =
      settings.check_only ? engine.check() : engine.solve();
  if (!settings.check_only) {
    summary["groups"] = engine.groups();
    summary["resumed_cases"] = engine.resumed_cases();
  }

  run.folder = &engine.folder();
  std::string statistics;
  parallel::share_faults(everyone, [&] {
    if (results)
      statistics = report(*results, settings, run);
  });
  if (parallel::any(!statistics.empty(), everyone))
    run.folder->write("statistics.csv", statistics);
  conclude(run, settings, plan->parameters,
           results && results->failed() > 0 ? "failed cases" : "ok");
  parallel::share_faults(everyone, [&] {
    if (results)
      results->throw_if_any_failed();
  });
}

} // namespace argil::apps
