#include "study/study.h"

#include "base/errors.h"
#include "base/parallel.h"
#include "input/text.h"
#include "study/cases.h"
#include "study/progress.h"
#include "study/queue.h"
#include "study/results.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <csignal>

namespace argil::apps::study {
namespace {

constexpr std::size_t max_report_rows = 500;
constexpr double seconds_between_tables = 20;

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class Study {
public:
  Study(const Plan &plan, JobSettings settings)
      : plan_(plan), settings_(std::move(settings)), everyone_(settings_.communicator),
        group_(everyone_, plan.ranks_per_case),
        summary_(new_summary(settings_)), run_{.communicator = everyone_, .summary = summary_} {
    for (const std::string &warning : plan.warnings)
      run_.warn(warning);
    summary_["cases"] = plan.size;
  }

  void check() {
    const std::optional<Results> results = validate();
    folder_.emplace(folder_for(settings_), everyone_);
    start_afresh();
    folder_->write(".argil-check", "");
    folder_->write("parameters.prm", plan_.parameters);
    if (results) {
      const std::string text =
          fmt::format("{} of {} are valid. Nothing was solved.", results->count(status::valid),
                      counted(plan_.size, "case"));
      run_.report.headline(text);
      run_.say(text);
    }
    write_results(results);
  }

  void solve() {
    parallel::on_root(everyone_, [&] { fingerprint_ = plan_.fingerprint(); });
    parallel::broadcast(fingerprint_, 0, everyone_);
    open_folder();
    work_through(pending_cases());

    std::optional<Results> results;
    output::Table statistics;
    parallel::on_root(everyone_, [&] {
      results.emplace(plan_, progress().records);
      const std::string text =
          fmt::format("{} of {} solved", results->count(status::ok), counted(plan_.size, "case"));
      run_.say(text);
      if (plan_.variables.samples > 0)
        statistics = show_statistics(*results, run_);
      else
        show_charts(*results, run_);
      run_.report.headline(text);
      for (const Record &record : results->records)
        summary_["case_time"] = summary_.value("case_time", 0.0) + record.seconds;
    });
    if (plan_.variables.samples > 0)
      folder_->write("statistics.csv", statistics.csv());
    write_results(results);
  }

private:
  Progress progress() const { return {folder_->path(), fingerprint_, plan_.size}; }

  /// Gives the results on rank 0.
  std::optional<Results> validate() {
    run_.say(fmt::format("Validating {}", counted(plan_.size, "case")));
    std::string mine;
    for (std::size_t index = group_.number(); index < plan_.size; index += group_.count()) {
      const Record record = validate_case(plan_, index, group_);
      if (group_.is_leader())
        mine.append(record.serialize()).append("\n");
    }
    wait_for_all(everyone_);
    const std::string all = gather(mine, everyone_);
    std::optional<Results> results;
    parallel::on_root(everyone_, [&] {
      std::vector<Record> records(plan_.size);
      for (std::string_view lines = all; !lines.empty();) {
        Record record = Record::parse(input::take_line(lines));
        records.at(record.index) = std::move(record);
      }
      results.emplace(plan_, std::move(records));
      const std::size_t invalid = results->count(status::bad_input);
      if (invalid == plan_.size || (invalid > 0 && !plan_.skips_invalid))
        throw input::InputError(fmt::format(
            "{} of {} are invalid, so none was solved.\n{}{}", invalid, counted(plan_.size, "case"),
            input::join(results->failures(), "\n"),
            invalid == plan_.size ? ""
                                  : "\nMend the values (a Minimum or Maximum cuts a distribution "
                                    "off), or set Study/Invalid cases = skip."));
      // They come again with the results, but a long study is better stopped now.
      for (const std::string &warning : results->warnings())
        if (!settings_.check_only)
          run_.say(fmt::format("Note: {}", warning));
    });
    return results;
  }

  void start_afresh() {
    parallel::on_root(everyone_, [&] {
      if (std::filesystem::exists(folder_->path() / header_name)) {
        Queue::clear((folder_->path() / header_name).parent_path());
        remove_kept_cases(folder_->path());
      }
    });
    folder_->remove_earlier_results();
  }

  /// Bad input must leave earlier results as they are, so the cases are validated first.
  void open_folder() {
    const std::string header = header_text(settings_.version, fingerprint_);
    bool resumes = false;
    if (settings_.resume) {
      folder_.emplace(folder_for(settings_), everyone_);
      parallel::on_root(everyone_, [&] { resumes = can_resume(folder_->path(), header); });
    }
    settings_.resume = parallel::any(resumes, everyone_);
    if (!settings_.resume) {
      validate();
      if (!folder_)
        folder_.emplace(folder_for(settings_), everyone_);
      start_afresh();
      folder_->write(std::string(header_name), header);
    }
    parallel::on_root(everyone_, [&] {
      for (const char *name : {"summary.json", "report.html", "statistics.csv"})
        std::filesystem::remove(folder_->path() / name);
    });
    folder_->write("parameters.prm", plan_.parameters);
    const bool is_root = parallel::rank(everyone_) == 0;
    for (int group = 0; group < group_.count(); ++group)
      if (parallel::any(is_root && !std::filesystem::exists(folder_->path() / journal_name(group)),
                        everyone_))
        folder_->write(journal_name(group), "");
  }

  /// Cases that were begun before come last, so that one that crashes cannot hold up the rest.
  std::vector<unsigned> pending_cases() {
    std::vector<unsigned> pending;
    std::string table;
    parallel::on_root(everyone_, [&] {
      Progress earlier = progress();
      for (const Record &record : earlier.records)
        if (record.status == status::pending || record.status == status::error ||
            (plan_.keeps_fields[record.index] && !record.has_fields))
          pending.push_back(record.index);
      std::stable_sort(pending.begin(), pending.end(), [&](unsigned a, unsigned b) {
        return earlier.attempts[a] < earlier.attempts[b];
      });
      table = Results(plan_, std::move(earlier.records)).table().csv();
    });
    folder_->write("study.csv", table);
    pending.resize(static_cast<std::size_t>(parallel::max(pending.size(), everyone_)));
    MPI_Bcast(pending.data(), static_cast<int>(pending.size()), MPI_UNSIGNED, 0, everyone_);

    summary_["groups"] = group_.count();
    summary_["resumed_cases"] = plan_.size - pending.size();
    run_.say(
        fmt::format("Solving {} on {} in {}{}", counted(pending.size(), "case"),
                    counted(parallel::size(everyone_), "rank"), counted(group_.count(), "group"),
                    pending.size() < plan_.size
                        ? fmt::format(", after {} finished before", plan_.size - pending.size())
                        : ""));
    return pending;
  }

  void work_through(const std::vector<unsigned> &pending) {
    const std::filesystem::path journal_file = folder_->path() / journal_name(group_.number());
    Queue queue(journal_file.parent_path(), pending.size(), group_.number(), group_.count(),
                everyone_);
    const MPI_Comm group = group_.communicator();
    std::string fault;
    try {
      std::optional<Journal> journal;
      parallel::on_root(group, [&] { journal.emplace(journal_file, fingerprint_); });
      while (true) {
        long index = -1;
        parallel::on_root(group, [&] {
          if (const std::optional<std::size_t> ticket = queue.take())
            journal->begin(index = pending[*ticket]);
        });
        MPI_Bcast(&index, 1, MPI_LONG, 0, group);
        if (index < 0)
          break;
        const Record record = solve_case(plan_, index, group_, settings_);
        parallel::on_root(group, [&] {
          journal->finish(record);
          announce(record);
          refresh_table();
        });
        // A case with checkpoints catches the signal to save itself, but it was meant for us all.
        if (record.status == status::error && record.message.starts_with("stopped by SIGTERM"))
          std::raise(SIGTERM);
      }
    } catch (const SharedError &unwritable) {
      fault = unwritable.what();
    }
    wait_for_all(everyone_);
    parallel::on_root(everyone_, [&] { Queue::clear(journal_file.parent_path()); });
    parallel::share_faults(everyone_, [&] {
      if (!fault.empty())
        throw SharedError(fault);
    });
  }

  void announce(const Record &record) const {
    const auto &goal = plan_.variables.goal;
    const std::string name = goal                        ? std::string(found_name)
                             : record.find(plan_.result) ? plan_.result
                                                         : record.main_result();
    const std::optional<double> result = record.number(name);
    const std::string values = plan_.variables.describe(record.index);
    fmt::print("Case {} of {}{}: {}{}\n", record.index + 1, plan_.size,
               values.empty() ? "" : fmt::format(" ({})", values),
               result ? fmt::format("{} {}", goal ? plan_.variables.sought().label() : name,
                                    with_error(*result, record.error_of(name)))
                      : record.status,
               record.warnings.empty() ? "" : ", " + counted(record.warnings.size(), "warning"));
    std::fflush(stdout);
  }

  /// So that a study that is killed leaves a table. This takes at most 1 % of rank 0's time.
  void refresh_table() {
    const double start = timing::now();
    if (parallel::rank(everyone_) != 0 || start < next_table_)
      return;
    output::write_atomically(folder_->path() / "study.csv",
                             Results(plan_, progress().records).table().csv());
    next_table_ = start + std::max(seconds_between_tables, 100 * (timing::now() - start));
  }

  void write_results(const std::optional<Results> &results) {
    std::string table;
    std::size_t failed = 0;
    parallel::on_root(everyone_, [&] {
      if (!results)
        return;
      table = results->table().csv();
      failed = plan_.size - results->count(status::ok) - results->count(status::valid);
      summary_["failed_cases"] = failed;
      add_common_mesh(*results);
      for (const auto &texts : {results->failures(), results->warnings()})
        for (const std::string &text : texts)
          run_.warn(text);
      run_.report.heading("Cases");
      run_.report.table(results->short_table(max_report_rows));
      run_.report.paragraph("study.csv has every case with all its results and warnings. A case "
                            "that Study/Keep fields names has its own report in cases/<number>/.");
    });
    folder_->write("study.csv", table);
    run_.folder = &*folder_;
    conclude(run_, settings_, plan_.parameters, failed == 0 ? "ok" : "failed cases");
    parallel::on_root(everyone_, [&] {
      if (!results || failed == 0)
        return;
      const std::string text = fmt::format("{} of {} failed. study.csv gives the reasons.", failed,
                                           counted(plan_.size, "case"));
      if (results->count(status::error) + results->count(status::pending) > 0)
        throw SharedError(text + " Try again with --resume.");
      if (results->count(status::bad_input) > 0)
        throw input::InputError(text);
      throw ConvergenceError(text);
    });
  }

  void add_common_mesh(const Results &results) {
    const output::Table::Cell *first = results.records.front().find("mesh.area");
    const auto is_alike = [&](const Record &record) {
      return record.find("mesh.area") && *record.find("mesh.area") == *first;
    };
    if (first && std::all_of(results.records.begin(), results.records.end(), is_alike))
      summary_["mesh"]["area"] = std::get<double>(*first);
  }

  const Plan &plan_;
  JobSettings settings_;
  MPI_Comm everyone_;
  Group group_;
  Json summary_;
  Run run_;
  std::optional<output::Folder> folder_;
  std::string fingerprint_;
  double next_table_ = 0;
};

} // namespace

std::size_t useful_ranks(const input::Section &root) {
  const Plan plan(root);
  return plan.size * plan.ranks_per_case;
}

void run_study(const input::Section &root, const JobSettings &settings) {
  std::unique_ptr<Plan> plan;
  parallel::share_faults(settings.communicator, [&] { plan = std::make_unique<Plan>(root); });
  Study study(*plan, settings);
  if (settings.check_only)
    study.check();
  else
    study.solve();
}

} // namespace argil::apps::study
