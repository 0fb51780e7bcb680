#pragma once

#include "material/soil.h"

namespace argil::material {

/// What a model's reader knows besides its own section.
struct Context {
  Purpose purpose = Purpose::deformation;
  /// Young's modulus for a material of a collapse analysis that gives none.
  double nominal_modulus = 1;
};

/// One choice of the key `Model`.
struct ModelKind {
  std::string name;
  std::function<std::shared_ptr<const Model>(input::Section &, const Context &)> read;
  /// The default of `Drainage`.
  bool undrained = false;
};

/// A constant of this type in a model's own file makes the model known.
struct RegisterModel {
  /// Throws InputError if the name is taken.
  explicit RegisterModel(ModelKind kind);
};

/// In alphabetical order.
std::vector<std::string> model_names();

const ModelKind &model_kind(const std::string &name);

} // namespace argil::material
