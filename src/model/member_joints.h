#pragma once

#include "mesh/coarse_mesh.h"
#include "model/member.h"

namespace argil::model {

/// Closes the small gaps and overlaps that a drawing leaves, each by no more than the member's
/// joining distance, which it sets where none is given. The mesh need not follow the members.
///
/// - A wall that runs just beside the outline, or beside a border between regions, moves onto it.
/// - An end near a wall or a pile moves onto it, along the member's own axis if that meets it.
/// - Any other end near the outline moves onto it in the same way. So does a reinforcement's end
///   near a border between regions, since digging may lay that bare.
void join_members(const mesh::CoarseMesh &ground, std::vector<Member> &members);

} // namespace argil::model
