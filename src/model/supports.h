#pragma once

#include "model/model.h"

namespace argil::model {

/// Holds the node nearest to a place in one direction.
struct Pin {
  Point place;
  unsigned axis;
};

/// Fixes `bottom` and puts rollers on `left` and `right`, unless `released` names them, and then
/// applies the model's own boundary conditions.
void place_supports(Model &model, const std::vector<std::string> &released = {});

/// What the supports leave free, as a clause: "the whole model free to turn". Each piece of ground
/// that is present must be held by itself.
std::optional<std::string> free_motion(const Model &model, const std::vector<Pin> &pins = {});

/// Refuses supports that leave any such motion.
void require_support(const Model &model, const input::Location &file);

} // namespace argil::model
