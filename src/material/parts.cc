#include "material/parts.h"

#include "material/angles.h"

#include <fmt/format.h>

namespace argil::material {
namespace {

using namespace input;

/// Of the stress. A stress that a return has left on the surface must count as inside it.
constexpr double yield_tolerance = 1e-12;

const Key<std::string> flow_key(
    keys::when("Flow"), "Flow", choice({"associated", "non-associated"}), no_default,
    "`associated` flow is normal to the yield surface, and is the default for `anisotropic von "
    "mises`. `non-associated` flow follows the dilation angle, with Mohr-Coulomb's own potential "
    "or "
    "else Liu's Eq. 14, and is the default for the other models.");

void read_flow(Section &section, const Context &context, bool undrained, Parts &parts) {
  const Criterion &criterion = *parts.criterion;
  if (section.get_or(flow_key, undrained ? "associated" : "non-associated") == "associated")
    return;
  const double peak = criterion.reference.friction_angle * parts.evolution.peak_friction_ratio;
  const double angle = undrained ? 0 : keys::read_angle(section, keys::dilation_angle);
  if (angle > peak * (1 + 1e-9))
    section.fail(keys::dilation_angle,
                 fmt::format("this is more than the friction angle, {:.4g}°. Lower it, or set "
                             "Flow = associated.",
                             degrees(peak)));
  parts.dilation = std::tan(angle);
  const bool less_dilation = angle < peak * (1 - 1e-9);
  parts.associated = !less_dilation && criterion.potential_has_its_shape;
  const Reduction::Davis davis = undrained ? Reduction::Davis::none : read_davis(section);
  if (parts.associated || context.purpose != Purpose::collapse || davis == Reduction::Davis::none)
    return;
  parts.associated = true;
  if (less_dilation) {
    parts.reduction = {davis, std::tan(peak), parts.dilation};
    parts.notes.push_back(parts.reduction.note());
  }
  if (!criterion.potential_has_its_shape)
    parts.notes.emplace_back("The flow is taken as normal to the yield surface. \"Davis approach = "
                             "none\" keeps the potential of the dilation angle.");
}

} // namespace

Eigen::Matrix2d Parts::to_bedding() const {
  Eigen::Matrix2d turn;
  turn << alignment.block<2, 1>(1, 0) * std::numbers::sqrt2, alignment.block<2, 1>(1, 3);
  return turn;
}

double Parts::radius(const Strength &strength, const Aligned &stress) const {
  const double level = confinement(strength, mean_of(stress));
  if (level <= 0)
    return 0;
  const double length = stress.tail<3>().norm();
  const Eigen::Vector3d direction = length > 0 ? Eigen::Vector3d(stress.tail<3>() / length)
                                               : unit_deviator(0, 0).tail<3>().normalized();
  using std::numbers::inv_sqrt3;
  return criterion->radius(Loading<double>{direction[0] * inv_sqrt3, direction[1] * inv_sqrt3,
                                           direction[2], level, strength[entry::friction],
                                           strength[entry::cohesion]});
}

bool Parts::within_cut_off(const Strength &strength, const Aligned &stress) const {
  return !cut_off || principal_values(stress).minCoeff() + strength[entry::tension] >=
                         -yield_tolerance * stress.norm();
}

bool Parts::admits(const Strength &strength, const Aligned &stress, double size) const {
  const double tolerance = yield_tolerance * size;
  return confinement(strength, mean_of(stress)) >= -tolerance &&
         within_cut_off(strength, stress + hydrostatic(tolerance)) &&
         deviator_of(stress) <= radius(strength, stress) + tolerance;
}

std::string convexity_warning(const Parts &parts) {
  return parts.shape.dent +
         ". So a slope needs the slower incremental method, and its factor may depend on the path "
         "of "
         "loading. With associated flow a step may also have several solutions, so check results "
         "with smaller steps. Milder anisotropy or curvature gives a convex surface.";
}

Parts read_parts(Section &section, const Context &context, const CriterionKind &kind) {
  Parts parts;
  parts.criterion = kind.read(section);
  const ReferenceStrength &reference = parts.criterion->reference;
  parts.friction = std::tan(reference.friction_angle);
  parts.cut_off = section.find(keys::tension_cut_off);
  parts.bedding_angle = section.get(keys::bedding_angle);
  parts.alignment = alignment(radians(parts.bedding_angle));
  parts.elasticity = read_elasticity(section, context);
  parts.evolution = read_evolution(section, reference.friction_angle,
                                   reference.cohesion.top + reference.cohesion.gradient > 0);
  if (const KelvinMatrix *stiffness = parts.elasticity->constant_stiffness();
      stiffness && context.purpose == Purpose::deformation &&
      (*stiffness)(2, 2) < 2 * reference.cohesion.top)
    section.warn("the shear modulus is less than the strength. Check the units: a plain number is "
                 "in the same unit as the strength, so write \"10 MPa\" where that is meant.");
  if (parts.evolution.softens() && !section.entry_at("Young modulus") &&
      !section.entry_at("Shear modulus vh") && parts.elasticity->constant_stiffness())
    section.warn("progressive failure depends on the stiffness, and a nominal one is used. Give "
                 "\"Young modulus\" and \"Poisson ratio\".");
  if (!parts.criterion->reduction_note.empty())
    parts.notes.push_back(parts.criterion->reduction_note);
  if (parts.evolution.hardens() && !parts.evolution.softens())
    parts.notes.push_back(
        fmt::format("Collapse comes after hardening, at a friction angle of {:.3g}°.",
                    degrees(std::atan(parts.peak_friction()))));
  read_flow(section, context, kind.undrained, parts);
  parts.shape = survey(*parts.criterion, parts.peak_friction());
  if (!parts.shape.dent.empty())
    section.warn("the yield surface is not convex: " + convexity_warning(parts));
  return parts;
}

} // namespace argil::material
