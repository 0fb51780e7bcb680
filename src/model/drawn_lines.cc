#include "model/drawn_lines.h"

#include "input/text.h"

#include <fmt/format.h>

namespace argil::model {

const std::vector<geometry::Polyline> &read_drawn_lines(input::Section &section,
                                                        const input::Key<std::string> &key,
                                                        const geometry::Layers *layers) {
  if (!layers)
    section.fail(
        key, "only a drawing has layers. Give the coordinates, or set Geometry/Type = drawing.");
  const auto found = layers->find(geometry::layer_key(section.get(key)));
  if (found != layers->end() && !found->second.lines.empty())
    return found->second.lines;
  std::vector<std::string> names;
  for (const auto &[folded, layer] : *layers)
    if (!layer.lines.empty())
      names.push_back(layer.name);
  section.fail(key,
               fmt::format("the drawing has no line on such a layer. Those with lines are: {}.",
                           input::excerpt(input::join(names))));
}

} // namespace argil::model
