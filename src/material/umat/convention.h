#pragma once

#include "material/tensor.h"

#include <numbers>

/// Abaqus counts tension as positive, orders the components 11, 22, 33, 12, and holds the shear
/// stress τ and the engineering shear strain γ = 2 ε₁₂.
namespace argil::material::umat {

/// Multiply Kelvin's components by these to get Abaqus's.
inline const Kelvin stress_scale(-1, -1, -1, -1 / std::numbers::sqrt2);
inline const Kelvin strain_scale(-1, -1, -1, -std::numbers::sqrt2);

/// CMNAME is padded with blanks to this length.
constexpr std::size_t name_length = 80;

/// The last argument is the length of CMNAME, which Fortran passes unseen.
using Routine = void(double *stress, double *statev, double *ddsdde, double *sse, double *spd,
                     double *scd, double *rpl, double *ddsddt, double *drplde, double *drpldt,
                     double *stran, double *dstran, double *time, double *dtime, double *temp,
                     double *dtemp, double *predef, double *dpred, char *cmname, int *ndi,
                     int *nshr, int *ntens, int *nstatv, double *props, int *nprops, double *coords,
                     double *drot, double *pnewdt, double *celent, double *dfgrd0, double *dfgrd1,
                     int *noel, int *npt, int *layer, int *kspt, int *jstep, int *kinc,
                     std::size_t cmname_length);

} // namespace argil::material::umat
