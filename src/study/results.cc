#include "study/results.h"

#include "base/errors.h"
#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace argil::study {
namespace {

constexpr std::size_t max_notices = 20;

/// Texts that differ only in their numbers, and the cases that have them.
class Notices {
public:
  void add(const std::string &text, std::size_t index) {
    std::string wording = text;
    std::erase_if(wording, [](char letter) {
      return std::string_view("0123456789.-+e").find(letter) != std::string_view::npos;
    });
    const auto [place, is_new] = places_.try_emplace(wording, notices_.size());
    if (is_new)
      notices_.push_back({text, {}, false});
    Notice &notice = notices_[place->second];
    notice.differs = notice.differs || text != notice.text;
    if (notice.cases.empty() || notice.cases.back() != index + 1)
      notice.cases.push_back(index + 1);
  }

  std::vector<std::string> texts(const Plan &plan, std::size_t total) const {
    std::vector<std::string> all;
    for (const Notice &notice : notices_) {
      if (all.size() == max_notices) {
        all.push_back(fmt::format("There are {} more kinds.", notices_.size() - max_notices));
        break;
      }
      all.push_back(fmt::format("{}: {}", heading(notice, plan, total), notice.text));
    }
    return all;
  }

private:
  struct Notice {
    std::string text;
    std::vector<std::size_t> cases;
    bool differs;
  };

  static std::string heading(const Notice &notice, const Plan &plan, std::size_t total) {
    const std::vector<std::size_t> &cases = notice.cases;
    if (cases.size() == 1) {
      const std::string values = plan.variables.describe(cases[0] - 1);
      return fmt::format("Case {}{}", cases[0], values.empty() ? "" : fmt::format(" ({})", values));
    }
    const std::string first = notice.differs ? fmt::format(", as in case {}", cases[0]) : "";
    if (cases.size() == total)
      return fmt::format("All cases{}", first);
    std::vector<std::string> numbers;
    for (std::size_t i = 0; i < std::min<std::size_t>(cases.size(), 10); ++i)
      numbers.push_back(std::to_string(cases[i]));
    const std::size_t more = cases.size() - numbers.size();
    return fmt::format("Cases {}{}{}", input::join(numbers),
                       more > 0 ? fmt::format(" and {} more", more) : "", first);
  }

  std::map<std::string, std::size_t> places_;
  std::vector<Notice> notices_;
};

} // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Results::Results(const Plan &plan, std::vector<Record> all) : plan(plan), records(std::move(all)) {
  const std::string wanted(plan.variables.goal ? found_name : plan.result);
  for (const Record &record : records) {
    if (record.status == status::ok && shown.empty())
      shown = record.main_result();
    if (!wanted.empty() && record.number(wanted)) {
      for (const auto &[name, cell] : record.results)
        if (&cell == record.find(wanted))
          shown = name;
      break;
    }
  }
}

std::vector<std::string> Results::failures() const {
  Notices notices;
  for (const Record &record : records)
    if (!record.message.empty())
      notices.add(record.message, record.index);
  return notices.texts(plan, records.size());
}

std::vector<std::string> Results::warnings() const {
  Notices notices;
  for (const Record &record : records) {
    for (const std::string &warning : record.warnings)
      notices.add(warning, record.index);
    if (record.status != status::ok)
      continue;
    if (plan.keeps_fields[record.index] && !record.has_fields)
      notices.add("The fields could not be kept. Try again with --resume.", record.index);
    if (!plan.result.empty() && !record.find(plan.result))
      notices.add(fmt::format("There is no result \"{}\". Set Study/Result to one of these, and "
                              "draw the report again with --resume: {}.",
                              plan.result, record.result_names()),
                  record.index);
  }
  return notices.texts(plan, records.size());
}

std::vector<std::string> Results::other_versions(std::string_view current) const {
  Notices notices;
  for (const Record &record : records)
    if (!record.version.empty() && record.version != current && record.status != status::pending)
      notices.add(fmt::format("The row comes from Argil {}, and this is {}. It is kept as it was, "
                              "with any newer results left empty. To solve all cases alike, run "
                              "without --resume.",
                              input::excerpt(record.version), current),
                  record.index);
  return notices.texts(plan, records.size());
}

std::size_t Results::count(std::string_view status) const {
  return std::count_if(records.begin(), records.end(),
                       [&](const Record &record) { return record.status == status; });
}

std::size_t Results::failed() const {
  return records.size() - count(status::ok) - count(status::valid);
}

double Results::seconds() const {
  double sum = 0;
  for (const Record &record : records)
    sum += record.seconds;
  return sum;
}

std::optional<double> Results::common_mesh_area() const {
  const Cell *first = records.front().find("mesh.area");
  const auto is_alike = [&](const Record &record) {
    return record.find("mesh.area") && *record.find("mesh.area") == *first;
  };
  if (first && std::all_of(records.begin(), records.end(), is_alike))
    return std::get<double>(*first);
  return std::nullopt;
}

void Results::throw_if_any_failed() const {
  if (failed() == 0)
    return;
  const std::string text = fmt::format("{} of {} failed. study.csv gives the reasons.", failed(),
                                       counted(records.size(), "case"));
  if (count(status::error) + count(status::pending) > 0)
    throw SharedError(text + " Try again with --resume.");
  if (count(status::bad_input) > 0)
    throw input::InputError(text);
  throw ConvergenceError(text);
}

} // namespace argil::study
