#include "geometry/dxf_entities.h"
#include "geometry/plane.h"
#include "input/text.h"
#include "input/text_file.h"

#include <fmt/format.h>

#include <charconv>

namespace argil::geometry {
namespace {

using namespace plane;

constexpr unsigned deepest_block = 16;

/// Before 2007, DXF wrote a letter outside the file's code page as \U+00E9.
std::string unescaped(std::string_view name) {
  std::string text;
  for (std::size_t at = 0;
       (at = name.find("\\U+")) != std::string_view::npos && at + 7 <= name.size();
       name.remove_prefix(at + 7)) {
    unsigned letter = 0;
    std::from_chars(&name[at + 3], &name[at + 3] + 4, letter, 16);
    text.append(name.substr(0, at));
    const std::array<char, 4> utf16 = {'\xFF', '\xFE', static_cast<char>(letter),
                                       static_cast<char>(letter >> 8U)};
    if (letter >= ' ' && (letter < 0xD800 || letter > 0xDFFF))
      text += input::decode_text({utf16.data(), utf16.size()});
  }
  return text.append(name);
}

class Flattener {
public:
  Flattener(const dxf::Contents &contents, const std::string &file)
      : contents_(contents), file_(file) {}

  Drawing drawing;

  /// What a block has on layer 0 takes the layer of its insert.
  void add(const std::vector<dxf::Entity> &entities, const dxf::Placement &place,
           const std::string &inherited, unsigned depth) {
    const auto turned = [&](const Point &offset) {
      return offset[0] * place.axes[0] + offset[1] * place.axes[1];
    };
    for (const dxf::Entity &entity : entities) {
      count(entity, entity.points.size() + entity.copies.size() + 1, depth);
      const std::string name = entity.layer == "0" ? inherited : unescaped(entity.layer);
      DrawingLayer &layer =
          drawing.layers.try_emplace(input::fold(name), DrawingLayer{name}).first->second;
      if (const auto block = contents_.blocks.find(input::fold(entity.block));
          !entity.copies.empty() && block != contents_.blocks.end() &&
          !block->second.entities.empty()) {
        const auto [x, y] = block->second.base;
        for (const auto &[origin, axes] : entity.copies)
          add(block->second.entities,
              {place.origin + turned(origin - x * axes[0] - y * axes[1]),
               {turned(axes[0]), turned(axes[1])}},
              name, depth + 1);
        continue;
      }
      std::vector<Point> points;
      for (const Point &point : entity.points)
        if (const Point placed = place.origin + turned(point);
            points.empty() || placed != points.back())
          points.push_back(placed);
      if (std::ranges::any_of(points, [](const Point &point) {
            return !(std::abs(point[0]) + std::abs(point[1]) < 1e16);
          }))
        throw input::InputError({file_, entity.line},
                                "this line lies out of all bounds. Check the scale of its block.");
      if (points.size() > 1)
        layer.lines.push_back({std::move(points), entity.is_closed, {file_, entity.line}});
      else
        ++layer.others[entity.points.empty() ? entity.kind : "POINT"];
    }
  }

private:
  void count(const dxf::Entity &entity, std::size_t points, unsigned depth) {
    if ((points_ += points) > Drawing::max_points || depth > deepest_block)
      throw input::InputError({file_, entity.line},
                              fmt::format("with its blocks, the drawing passes the limit of {} "
                                          "points, or of {} blocks within each other. Save just "
                                          "the section's layers in a file of their own.",
                                          Drawing::max_points, deepest_block));
  }

  const dxf::Contents &contents_;
  const std::string &file_;
  std::size_t points_ = 0;
};

} // namespace

Drawing parse_dxf(std::string_view text, const std::string &file) {
  const dxf::Contents contents = dxf::read_entities(text, file);
  Flattener flattener(contents, file);
  flattener.add(contents.entities, {}, "0", 0);
  flattener.drawing.unit_code = contents.unit_code;
  return std::move(flattener.drawing);
}

} // namespace argil::geometry
