#include "job.h"

#include "analysis/stages/stored_input.h"
#include "base/errors.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "output/input_tables.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <numeric>

namespace argil::apps {
namespace {

constexpr int summary_format = 1;

void add_costs(Run &run, const JobSettings &settings) {
  auto seconds = timing::totals();
  for (std::size_t phase = 0; phase < seconds.size(); ++phase)
    seconds[phase] -= settings.earlier_seconds[phase];
  run.summary["wall_time"] = std::accumulate(seconds.begin(), seconds.end(), 0.0);
  for (std::size_t phase = 0; phase < seconds.size(); ++phase)
    run.summary["timings"][std::string(timing::phase_names[phase])] = seconds[phase];
  run.summary["ranks"] = parallel::size(run.communicator);
  run.summary["peak_memory"] = parallel::sum(timing::peak_memory(), run.communicator);
}

} // namespace

void conclude(Run &run, const JobSettings &settings, const std::string &parameters,
              std::string_view status) {
  if (settings.unused_options && !settings.check_only && !settings.quiet)
    for (std::string &warning : settings.unused_options(run.communicator))
      run.warn("petsc-option", std::move(warning));
  run.summary["status"] = status;
  run.summary["warnings"] = run.warning_texts();
  run.summary["warning_codes"] = Json::array();
  for (const Warning &warning : run.warnings)
    run.summary["warning_codes"].push_back(warning.code);
  if (run.folder) {
    const timing::Scope timer(timing::Phase::output);
    run.report.heading("Input, as understood");
    run.report.preformatted(parameters);
    run.report.paragraph(fmt::format("Argil {}", settings.version));
    run.folder->write("report.html", run.report.html(settings.title, run.warning_texts()));
  }
  add_costs(run, settings);
  if (run.folder) {
    const std::string text = run.summary.dump(2, ' ', false, Json::error_handler_t::replace);
    run.folder->write("summary.json", text + "\n");
    if (!run.folder->is_in_memory())
      run.say(fmt::format("Written to {}", run.folder->path().string()));
    if (settings.on_results)
      settings.on_results(*run.folder);
  }
}

std::filesystem::path folder_for(const JobSettings &settings) {
  std::error_code ignored;
  const bool holds_results =
      std::filesystem::exists(*settings.folder / "parameters.prm", ignored) &&
      !std::filesystem::exists(*settings.folder / ".argil-check", ignored);
  const bool step_aside =
      parallel::any(settings.check_only && holds_results, settings.communicator);
  return step_aside ? *settings.folder / "check" : *settings.folder;
}

Json new_summary(const JobSettings &settings) {
  return {{"version", settings.version}, {"format_version", summary_format}, {"status", "error"}};
}

std::unique_ptr<Application> prepare_application(input::Section &root, const study::Sample &sample,
                                                 Run &run) {
  std::unique_ptr<Application> application;
  parallel::share_faults(run.communicator, [&] {
    application = read_application(root);
    run.unit_names = input::read_unit_names(root);
    if (!sample.fields.empty() && !application->takes_random_fields())
      throw input::InputError(sample.fields[0].fields[0].about(
          "this needs Application = slope or staged. Use a subsection \"Vary NAME\"."));
  });
  run.report.units =
      output::Units(run.unit_names.length, run.unit_names.force, run.unit_names.time);
  application->take(sample);
  for (std::string &warning : root.warnings())
    run.warn("input", std::move(warning));
  application->prepare(run);
  return application;
}

void run_job(input::Section &root, const JobSettings &settings, Json &summary) {
  summary = new_summary(settings);
  Run run{.communicator = settings.communicator,
          .summary = summary,
          .check_only = settings.check_only,
          .resume = settings.resume,
          .quiet = settings.quiet};
  if (settings.resume && settings.folder) {
    std::ifstream file(*settings.folder / "parameters.prm");
    std::string stored(std::istreambuf_iterator<char>(file), {});
    parallel::broadcast(stored, 0, run.communicator);
    run.warn(analysis::keep_stored_defaults(root, stored));
  }
  const std::unique_ptr<Application> application = prepare_application(root, settings.sample, run);

  const std::string parameters = root.as_understood() + settings.sample.parameters;
  std::optional<Folder> folder;
  if (!settings.folder && settings.on_results)
    run.folder = &folder.emplace(run.communicator);
  if (settings.folder) {
    run.folder = &folder.emplace(folder_for(settings), run.communicator);
    if (!settings.resume)
      folder->remove_earlier_results();
    if (settings.check_only)
      folder->write(".argil-check", "");
    // A resumed run may yet refuse its input, and must then leave the earlier one.
    if (!settings.resume ||
        !parallel::any(std::filesystem::exists(folder->path() / "parameters.prm"),
                       run.communicator))
      folder->write("parameters.prm", parameters);
  }

  try {
    if (settings.check_only) {
      run.report.headline("The input is valid. Nothing was solved.");
      application->describe(run);
      run.say("The input is valid.");
    } else {
      application->solve(run);
    }
  } catch (const ConvergenceError &fault) {
    summary["message"] = fault.what();
    run.report.headline(fmt::format("No convergence: {}", fault.what()));
    if (run.folder)
      output::show_model(root, run);
    conclude(run, settings, parameters, "no convergence");
    throw;
  }
  if (run.folder)
    output::show_model(root, run);
  conclude(run, settings, parameters, "ok");
}

} // namespace argil::apps
