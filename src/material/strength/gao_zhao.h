#pragma once

#include "input/section.h"

namespace argil::material {

/// The isotropic criteria that Gao and Zhao's method is applied to.
enum class Base { lade, matsuoka_nakai, mohr_coulomb, drucker_prager };

Base read_base(input::Section &section);

/// The left side of the base criterion, for principal stresses that are all compressive.
double strength_number(Base base, double major, double middle, double minor);

} // namespace argil::material
