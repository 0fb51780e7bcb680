#pragma once

#include "fem/elements.h"
#include "model/model.h"
#include "output/units.h"

/// The pictures here are drawn by each rank that asks for them, alone.
namespace argil::output {

struct FieldPicture {
  std::string id;
  std::string caption;
  std::string svg;
};

/// One for each property that a random field varies, with a slip surface, which may be empty.
std::vector<FieldPicture> draw_random_fields(const model::Model &model,
                                             const std::vector<mesh::Point> &slip_surface,
                                             const Units &units);

/// The section, coloured by the fraction of these slip surfaces that pass near each place.
std::string draw_slip_map(const model::Model &model,
                          const std::vector<const std::vector<mesh::Point> *> &slip_surfaces,
                          const Units &units);

/// Above the water table, at the points that are present.
std::vector<double> unit_weights(const model::Model &model, const fem::Elements &elements);

} // namespace argil::output
