#pragma once

#include <Eigen/Core>

namespace argil::material {

/// A symmetric tensor of plane strain in Kelvin's notation: xx, yy, zz, √2 xy.
/// Stress and strain are positive in compression, and stresses are effective ones.
using Kelvin = Eigen::Vector4d;
using KelvinMatrix = Eigen::Matrix4d;

/// The in-plane stresses as (σx + σy)/2, (σx − σy)/2 and τ: the centre of Mohr's circle and the
/// vector to its rim. The strains that do work on them are εx + εy, εx − εy and γ.
using PlaneVector = Eigen::Vector3d;
using PlaneMatrix = Eigen::Matrix3d;

/// x and y in the user's coordinates.
using Position = std::array<double, 2>;

} // namespace argil::material
