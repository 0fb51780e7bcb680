#pragma once

#include "geometry/drawing.h"

/// What a DXF file holds, before its blocks are put in their places.
namespace argil::geometry::dxf {

/// x ↦ origin + x₁ axes₁ + x₂ axes₂.
struct Placement {
  Point origin = {0, 0};
  std::array<Point, 2> axes = {{{1, 0}, {0, 1}}};
};

struct Entity {
  /// The DXF's name for its kind.
  std::string kind;
  std::string layer;
  unsigned line;
  /// Empty if it is no line.
  std::vector<Point> points = {};
  bool is_closed = false;
  /// Of an insert: the block's name, and where its copies go.
  std::string block = {};
  std::vector<Placement> copies = {};
};

struct Block {
  Point base = {0, 0};
  std::vector<Entity> entities = {};
};

struct Contents {
  std::vector<Entity> entities;
  /// By the folded name.
  std::map<std::string, Block> blocks;
  int unit_code = 0;
};

Contents read_entities(std::string_view text, const std::string &file);

} // namespace argil::geometry::dxf
