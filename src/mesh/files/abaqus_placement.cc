#include "mesh/files/abaqus_placement.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace argil::mesh::abaqus {

Placement::Vector Placement::operator()(Vector position) const {
  Vector arm{};
  for (int i = 0; i < 3; ++i) {
    position[i] += shift[i];
    arm[i] = position[i] - pivot[i];
  }
  // Rodrigues's formula.
  const double along = std::inner_product(arm.begin(), arm.end(), axis.begin(), 0.0);
  for (int i = 0; i < 3 && angle != 0; ++i) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    position[i] += std::sin(angle) * (axis[j] * arm[k] - axis[k] * arm[j]) +
                   (1 - std::cos(angle)) * (along * axis[i] - arm[i]);
  }
  return position;
}

Placement read_placement(Lines &lines, const FileMesh &mesh) {
  constexpr std::size_t shift_length = 3, turn_length = 7;
  Placement placement;
  for (int line = 0; lines.has_data(); ++line) {
    Fields fields = lines.take_fields();
    // The line of the shift may be blank, so the length tells which this is.
    const bool is_shift = line == 0 && fields.size() <= shift_length;
    if (line > 1 || fields.size() > turn_length ||
        (line == 0 && !is_shift && fields.size() < turn_length))
      mesh.refuse("an instance takes a line with its shift, and one with two points and an "
                  "angle. Mend the line, and use decimal points.");
    fields.resize(turn_length);
    const auto real = [&](int place) { return real_or_zero(fields[place], mesh); };
    (is_shift ? placement.shift : placement.pivot) = Placement::Vector{real(0), real(1), real(2)};
    placement.angle = real(6) * std::numbers::pi / 180;
    if (placement.angle == 0)
      continue;
    const double length = std::hypot(real(3) - real(0), real(4) - real(1), real(5) - real(2));
    if (length == 0)
      mesh.refuse("the two points of the axis are the same. Give two different ones.");
    for (int i = 0; i < 3; ++i)
      placement.axis[i] = (real(3 + i) - real(i)) / length;
  }
  return placement;
}

} // namespace argil::mesh::abaqus
