#pragma once

#include "material/model.h"

/// When flow localizes into shear bands, and how wide the second gradient model makes them.
namespace argil::material {

/// |A|, a stress: how far the stiffness against the weakest band lies below zero, if the point
/// goes on flowing. That is the least eigenvalue of the acoustic tensor (Rice 1976). Zero if the
/// flow is stable. `where` gives the position and any κ*.
double instability(const Model &model, Increment where, std::span<const double> state);

/// The greatest |A| while the soil is sheared in plane strain, from this isotropic stress to its
/// residual strength. Any softening counts as local.
double greatest_instability(const Model &model, const Position &position, double mean_stress);

/// The narrowest wave that can grow, 2π √(D / |A|), and the D that gives it this width.
double band_width(double second_gradient_modulus, double instability);
double modulus_for_band_width(double width, double instability);

} // namespace argil::material
