// Argil's local materials as an Abaqus UMAT. docs/plug-ins.md says how to use it.

#include "input/parameter_file.h"
#include "input/text.h"
#include "material/soil.h"
#include "material/umat/convention.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

/// The host's routine to end an analysis, if it has one.
extern "C" [[gnu::weak]] void xit_();
extern "C" argil::material::umat::Routine umat_;

namespace {

using namespace argil;
using namespace material;
using umat::strain_scale, umat::stress_scale;

/// The plastic strain and κ.
constexpr int variables = 5;

/// Each material under its folded name.
using Models = std::vector<std::pair<std::string, std::shared_ptr<const Model>>>;

Models read_models() {
  const char *file = std::getenv("ARGIL_MATERIALS");
  if (!file)
    throw input::InputError("set the environment variable ARGIL_MATERIALS to a parameter file "
                            "with the Material sections.");
  input::Section root = input::read_parameter_file(file);
  for (const input::Section *section : root.subsections("Material"))
    section->refuse_unknown_keys("Material *");
  for (const input::Section *section : root.subsections("Material"))
    if (const auto *model = section->entry_at("Model");
        model && input::same_name(model->value, "umat"))
      section->fail("this file must hold Argil's own models only. Move this one to another.");
  Models models;
  for (const Soil &soil : read_soils(root, Purpose::deformation)) {
    if (soil.internal_length > 0 || !soil.model->own_variables().empty())
      throw input::InputError(soil.location, "only Argil's own local models can be a UMAT. Delete "
                                             "the Internal length.");
    models.emplace_back(input::fold(soil.name), soil.model);
  }
  for (const input::Section *section : root.subsections("Material"))
    for (const std::string &warning : section->warnings())
      fmt::print(stderr, "Warning from Argil's UMAT: {}\n", warning);
  return models;
}

const Model &model_named(std::string_view padded) {
  static const Models models = read_models();
  const std::string_view name = input::trim(padded.substr(0, padded.find('\0')));
  const auto same_letter = [](char typed, char folded) {
    return (typed >= 'A' && typed <= 'Z' ? typed - 'A' + 'a' : typed) == folded;
  };
  for (const auto &[known, model] : models)
    if (std::ranges::equal(name, known, same_letter))
      return *model;
  throw input::InputError(
      fmt::format("the file in ARGIL_MATERIALS has no \"subsection Material {}\". Add it.", name));
}

/// Null after a fault, which it prints.
const Model *checked_model(std::string_view name, int ndi, int ntens, int nstatv, double share) {
  try {
    if (ndi != 3 || ntens != 4)
      throw input::InputError("it takes plane strain and axisymmetric elements only (NTENS = 4).");
    if (nstatv < variables)
      throw input::InputError(fmt::format("it needs {} state variables.", variables));
    if (!(share > 0))
      throw input::InputError("its one constant is the share of the strength. Set it to 1.");
    return &model_named(name);
  } catch (const std::exception &fault) {
    fmt::print(stderr, "Error in Argil's UMAT: {}\n", fault.what());
    return nullptr;
  }
}

} // namespace

void umat_(double *stress, double *statev, double *ddsdde, double *, double *spd, double *,
           double *, double *, double *, double *, double *, double *dstran, double *time,
           double *dtime, double *, double *, double *, double *, char *cmname, int *ndi, int *,
           int *ntens, int *nstatv, double *props, int *nprops, double *coords, double *,
           double *pnewdt, double *, double *, double *, int *, int *, int *, int *, int *, int *,
           std::size_t) {
  const double share = *nprops > 0 ? props[0] : 1;
  // Compilers differ in how they pass the length of CMNAME, but it is always the same.
  const Model *model = checked_model({cmname, umat::name_length}, *ndi, *ntens, *nstatv, share);
  if (!model) {
    if (xit_)
      xit_();
    std::exit(EXIT_FAILURE);
  }

  std::array<double, state::common_size> start{}, end{};
  Kelvin::Map(&start[state::stress]) = Kelvin(stress).cwiseQuotient(stress_scale);
  Kelvin::Map(&start[state::plastic_strain]) = Kelvin(statev).cwiseQuotient(strain_scale);
  start[state::kappa] = statev[4];
  const Response response = model->integrate({.strain = Kelvin(dstran).cwiseQuotient(strain_scale),
                                              .position = {coords[0], coords[1]},
                                              .strength_factor = 1 / share,
                                              .time = time[1],
                                              .time_step = *dtime},
                                             start, end);
  if (!response.converged) {
    *pnewdt = response.step_ratio;
    return;
  }
  const Kelvin after(&end[state::stress]), plastic(&end[state::plastic_strain]);
  *spd += after.dot(plastic - Kelvin(&start[state::plastic_strain]));
  Kelvin::Map(stress) = after.cwiseProduct(stress_scale);
  Kelvin::Map(statev) = plastic.cwiseProduct(strain_scale);
  statev[4] = end[state::kappa];
  KelvinMatrix::Map(ddsdde) = stress_scale.asDiagonal() * response.stress_by_strain *
                              strain_scale.cwiseInverse().asDiagonal();
}
