#include "study/sampling_input.h"

#include "input/text.h"
#include "study/variables.h"

#include <fmt/format.h>

namespace argil::study {
namespace {

using input::Key;
using input::no_default;
using input::Quantity;

constexpr int plain_samples = 100;
constexpr int subset_samples = 10'000;
constexpr int least_per_level = 100;
constexpr int usual_per_level = 2000;

constexpr input::Scope samples_scope{"Study", "Samples"};

const Key samples_key{
    samples_scope, "Samples", input::integer(2, max_cases), no_default,
    "How many are solved, or at most, where there is a `Random field` or a variable with a "
    "`Distribution`. By default 100, and 10,000 in subset simulation."};
const Key seed_key{samples_scope, "Seed", input::integer(0, 2'000'000'000), "1",
                   "The same seed gives the same samples."};
const Key method_key{samples_scope, "Method", input::choice({"monte carlo", "subset simulation"}),
                     "monte carlo",
                     "`subset simulation` finds a rare failure from far fewer samples."};
const Key per_level_key{
    samples_scope, "Samples per level", input::integer(least_per_level, max_cases), no_default,
    "Of subset simulation. Each level reaches a probability ten times smaller. By default a fifth "
    "of `Samples`, and 2,000 at most."};
const Key precision_key{
    samples_scope, "Precision", input::number(Quantity::ratio, input::above_to(0, 1)), no_default,
    "Sampling stops once the 95 % interval is within this fraction of the probability of failure, "
    "such as `20 %`. For a result with no limit, it is that of the mean."};
const Key screening_key{
    samples_scope, "Screening", input::boolean(), no_default,
    "Refines only the samples of a slope whose error reaches the limit. By default on with random "
    "fields or subset simulation."};
const Key realization_key{samples_scope, "Realization",
                          input::table(Quantity::ratio, input::from_to(1, max_cases),
                                       Quantity::ratio, input::from_to(-1, 1)),
                          no_default,
                          "Argil writes this into a case's `parameters.prm`, which then runs just "
                          "that realization of the "
                          "fields. It has the samples' numbers and their weights."};

Draw read_realization(input::Section &study, unsigned seed) {
  Draw draw{seed};
  double squares = 0;
  for (const auto &[number, weight] : study.get(realization_key)) {
    if (number != std::round(number) || (!draw.terms.empty() && number <= draw.terms.back().number))
      study.fail(realization_key, "give whole numbers of samples in rising order, as in 17: 1.");
    draw.terms.push_back({static_cast<unsigned>(number), weight});
    squares += weight * weight;
  }
  if (std::abs(squares - 1) > 1e-6)
    study.fail(realization_key, "the squares of the weights must add up to 1, as in 17: 1.");
  return draw;
}

bool varies(input::Section &study, const std::string &path) {
  return std::ranges::any_of(study.subsections("Vary"), [&](const input::Section *vary) {
    return vary->entry_at("Key") && input::same_name(vary->entry_at("Key")->value, path);
  });
}

} // namespace

std::string Sampling::fingerprint() const {
  return fields.empty() && per_level == 0 && !screens
             ? ""
             : fmt::format("{} {} {} {}{}", count, seed, per_level, screens,
                           fingerprint_of(fields));
}

Sampling read_sampling(input::Section &study, const input::Section &model, bool gives_factor) {
  Sampling sampling{.fields = read_random_fields(study, [&](const std::string &path) {
                      return model.entry_at(path) || varies(study, path) || study.entry_at("Table");
                    })};
  if (sampling.fields.empty() &&
      std::ranges::none_of(study.subsections("Vary"), [](const input::Section *vary) {
        return vary->entry_at("Distribution") != nullptr;
      }))
    return sampling;
  sampling.seed = study.get(seed_key);
  if (study.has(realization_key)) {
    sampling.realization = read_realization(study, sampling.seed);
    sampling.count = 1;
    return sampling;
  }
  const bool is_subset = study.get(method_key) != "monte carlo";
  const int count = study.get_or(samples_key, is_subset ? subset_samples : plain_samples);
  sampling.count = count;
  if (is_subset) {
    sampling.per_level =
        study.get_or(per_level_key, std::clamp(count / 5, least_per_level, usual_per_level));
    if (2 * sampling.per_level > sampling.count)
      study.fail(
          samples_key,
          fmt::format("subset simulation needs room for two levels of {} samples at least. Give "
                      "more, or fewer Samples per level.",
                      sampling.per_level));
  }
  sampling.precision = study.find(precision_key);
  const input::Section::Entry *application = model.entry_at("Application");
  if (gives_factor && application && input::same_name(application->value, "slope"))
    sampling.screens = study.get_or(screening_key, is_subset || !sampling.fields.empty());
  return sampling;
}

std::string realization_text(input::Section study, const Draw &draw) {
  std::string text =
      fmt::format("\nsubsection Study\n  set Seed        = {}\n  set Realization = {}\n", draw.seed,
                  draw.text());
  for (const input::Section *field : study.subsections("Random field"))
    text +=
        fmt::format("  subsection {}\n{}  end\n", input::replace_all(field->title(), "#", "\\#"),
                    field->as_understood("    "));
  return text + "end\n";
}

} // namespace argil::study
