#pragma once

#include "model/model.h"

/// Where the members lie in the ground.
namespace argil::model {

/// Joins the members' ends to what they almost meet, refuses those that do not fit into this mesh,
/// which need not follow them, and adds a plate for each head.
void fit_members(const mesh::CoarseMesh &ground, std::vector<Member> &members);

void request_lines(const std::vector<Member> &members, mesh::MeshRequest &request);

/// Gives the model's mesh a line for each member. Refuses one that its edges do not follow, or
/// whose interface is not given for a soil beside it.
void place_members(Model &model);

/// Whether the member is in place on one edge of its line: there is ground on either side.
bool is_in_ground(const Model &model, unsigned member, unsigned piece);

/// Whether a wall or a plate that is installed lies on the edge.
bool is_faced(const Model &model, unsigned edge);

/// Whether an installed member has a vertex at this place.
bool has_member_at(const Model &model, const Point &place);

/// The fraction of a soil's strength that acts on a member which parts it.
double interface_ratio(const Model &model, const Member &member, unsigned cell, const Point &place);

} // namespace argil::model
