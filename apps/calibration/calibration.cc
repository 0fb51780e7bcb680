#include "base/parallel.h"
#include "calibration/results.h"
#include "input/text.h"
#include "material/laboratory/closed_forms.h"

#include <fmt/core.h>

#include <algorithm>

namespace argil::apps {
namespace {

using namespace input;
using namespace material;

constexpr Scope scope{"Calibration"};

std::vector<std::string> fittable_models() {
  std::vector<std::string> names = {"all"};
  for (const CriterionKind &kind : criterion_kinds())
    if (!kind.fitted_keys.empty())
      names.push_back(kind.name);
  return names;
}

const Key<std::filesystem::path>
    file_key(scope, "Data file", path(), required,
             "A CSV file with a row for each test, and the columns p, b, alpha, and q, Su or phi.");
const Key<std::string> model_key(scope, "Model", choice_from(fittable_models), no_default,
                                 "The criterion to fit, or `all` to rank them. By default the one "
                                 "of the file's `Material` section, else `all`. "
                                 "The other keys of that section are held fixed.");
const Key<std::string> method_key(
    scope, "Method", choice({"automatic", "closed form", "least squares"}), "automatic",
    "`automatic` takes the paper's closed form if that uses every test, and else least squares.");
const Key<std::string> soil_key(scope, "Soil", text(), no_default,
                                "Takes only the rows with this name in the column `soil`.");
const Key<double>
    mean_key(scope, "Mean stress", number(Quantity::stress, positive), no_default,
             "p of all tests, if the file has no such column. Undrained strengths need none.");
const Key<double> b_key(scope, "b", number(Quantity::ratio, from_to(0, 1)), no_default,
                        "b of all tests, if the file has no such column.");

class Calibration : public Application {
public:
  explicit Calibration(Section &root) : section_(root.subsection("Calibration")) {
    const StrengthFileOptions options{section_.find(mean_key), section_.find(b_key),
                                      section_.find(soil_key)};
    name_ = options.soil.value_or("soil");
    std::string model = "all";
    const std::vector<Section::Entry> fixed = read_fixed_keys(root, model);
    model = section_.get_or(model_key, model);
    const std::string method = section_.get(method_key);
    method_ = method == "automatic"     ? FitMethod::automatic
              : method == "closed form" ? FitMethod::closed_form
                                        : FitMethod::least_squares;
    data_ = read_strengths(read_csv(section_.get(file_key)), options);

    for (const CriterionKind &kind : criterion_kinds())
      if (!kind.fitted_keys.empty() &&
          (model == kind.name || (model == "all" && (data_.has_pressure || kind.undrained))))
        candidates_.emplace_back(kind, fixed, section_.location());
    if (!data_.has_pressure && !candidates_[0].kind().undrained)
      section_.fail(model_key, "this model depends on the mean stress. Add a column p to the data "
                               "file, or set \"Mean stress\".");
  }

  /// Fits here, since only a fit shows whether the fixed keys and the method suit the data.
  void prepare(Run &run) override {
    parallel::share_faults(run.communicator, [&] {
      for (const Candidate &candidate : candidates_)
        if (std::optional<Fit> fit = calibrate(candidate, data_.tests, method_))
          fits_.push_back(std::move(*fit));
      if (fits_.empty())
        refuse_closed_form();
    });
    rank(fits_);
    for (const std::string &warning : data_.warnings)
      run.warn(warning);
  }

  void solve(Run &run) override {
    if (candidates_.size() > 1)
      show_ranking(run, name_, fits_);
    const auto best = std::ranges::find_if(candidates_, [&](const Candidate &candidate) {
      return candidate.kind().name == fits_[0].model;
    });
    show_fit(run, name_, *best, fits_[0], data_.tests);
  }

private:
  std::vector<Section::Entry> read_fixed_keys(Section &root, std::string &model) {
    const std::vector<Section *> materials = root.subsections("Material");
    if (materials.empty())
      return {};
    if (materials.size() > 1)
      materials[1]->fail(
          "a calibration takes its fixed keys from one material. Delete the others.");
    name_ = materials[0]->name();
    if (materials[0]->has(model_key))
      model = materials[0]->get(model_key);
    // The keys are read as text here, and by each criterion for what they are.
    std::vector<Section::Entry> fixed;
    Key<std::string> as_text = soil_key;
    for (const KeyDescription &key : catalogue()) {
      const Section::Entry *entry = materials[0]->entry_at(as_text.name = key.name);
      if (entry && !entry->was_read) {
        materials[0]->get(as_text);
        fixed.push_back(*entry);
      }
    }
    return fixed;
  }

  [[noreturn]] void refuse_closed_form() const {
    const Procedure *procedure =
        candidates_.size() == 1 ? procedure_for(candidates_[0].kind().name) : nullptr;
    section_.fail(
        method_key,
        procedure
            ? fmt::format(
                  "the closed form needs {}. It must find its keys open, and values within their "
                  "range. Use least squares.",
                  procedure->needs)
            : "there is no closed form for this model and these tests. Use least squares.");
  }

  Section &section_;
  std::string name_;
  FitMethod method_;
  Strengths data_;
  std::vector<Candidate> candidates_;
  std::vector<Fit> fits_;
};

const ApplicationRegistration registration("calibration", construct<Calibration>);

} // namespace
} // namespace argil::apps
