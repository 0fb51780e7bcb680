#include "geometry/plane.h"
#include "input/text.h"
#include "input/text_file.h"
#include "input/unit_names.h"
#include "mesh/geometry_type.h"
#include "mesh/polygon_geometry.h"

#include <fmt/format.h>

#include <set>

namespace argil::mesh {
namespace {

using namespace geometry;
using input::Key;
using input::no_default;
using input::Quantity;

constexpr input::Scope scope{"Geometry", "Type = drawing"};
constexpr input::Scope layer_scope{"Geometry/Layer *", "Type = drawing"};

const Key file_key(
    scope, "File", input::path(), input::required,
    "An ASCII DXF file. The closed lines on a layer with a material's name become regions of it.");
const Key unit_key(scope, "Length unit", input::number(Quantity::length, input::from_to(1e-9, 1e9)),
                   no_default,
                   "The length of one unit of the drawing, in place of what its header says.");
const Key tolerance_key(scope, "Gap tolerance", input::number(Quantity::length, input::positive),
                        no_default,
                        "Gaps and overlaps up to this width are closed. By default a thousandth of "
                        "the section's size.");
const Key ignored_key(scope, "Ignored layers", input::names(), no_default,
                      "Layers whose closed lines are no soil, such as a frame.");
const Key material_key(layer_scope, "Material", input::text(), no_default,
                       "Makes the closed lines of the layer of this name regions of another "
                       "material than its namesake.");
const Key mesh_size_key(layer_scope, "Mesh size", input::number(Quantity::length, input::positive),
                        no_default,
                        "Cells of the first mesh are about this size or smaller in its regions.");

constexpr double usual_gap = 1e-3;
/// In metres. A section beyond these has most likely been drawn in another unit than its header's.
constexpr double smallest_section = 1, largest_section = 10'000;
constexpr std::size_t most_listed = 8;

struct DrawingUnit {
  int code;
  const char *name;
  double metres;
};

constexpr DrawingUnit drawing_units[] = {
    {1, "inches", 0.0254},    {2, "feet", 0.3048},     {4, "millimetres", 1e-3},
    {5, "centimetres", 0.01}, {6, "metres", 1},        {7, "kilometres", 1000},
    {10, "yards", 0.9144},    {14, "decimetres", 0.1}, {21, "US survey feet", 1200.0 / 3937}};

/// They say something of the section, and are not part of it.
const std::set<std::string_view> annotations = {"TEXT",        "MTEXT",   "DIMENSION", "LEADER",
                                                "MULTILEADER", "MLEADER", "ATTDEF",    "POINT",
                                                "TOLERANCE",   "HATCH"};

Drawing read_drawing(input::Section &section) {
  const std::filesystem::path file = section.get(file_key);
  std::string text;
  try {
    const std::string bytes = input::read_bytes(file, Drawing::max_bytes);
    if (bytes.starts_with("AutoCAD Binary DXF") || bytes.starts_with("AC10"))
      throw input::ValueError("this is a DWG or a binary DXF. Save it as ASCII DXF.");
    text = input::decode_text(bytes);
  } catch (const std::runtime_error &fault) {
    section.fail(file_key, fault.what());
  }
  return parse_dxf(text, file.string());
}

std::string listed(std::vector<std::string> items) {
  if (const std::size_t count = items.size(); count > most_listed) {
    items.resize(most_listed);
    items.push_back(fmt::format("and {} more", count - most_listed));
  }
  return input::join(items, "; ");
}

class Importer {
public:
  Importer(input::Section &section, input::Section &root) : section_(section), root_(root) {
    Drawing drawing = read_drawing(section);
    layers = std::move(drawing.layers);
    find_uses();
    convert(drawing.unit_code);
    make_regions();
    report_rest();
  }

  Layers layers;
  std::vector<Region> regions;
  std::vector<std::string> notes;

private:
  std::string layer_names() const {
    std::vector<std::string> names;
    for (const auto &[key, layer] : layers)
      if (!layer.lines.empty())
        names.push_back(input::excerpt(layer.name));
    return names.empty() ? "none" : listed(names);
  }

  void find_uses() {
    for (const std::string &name : section_.find(ignored_key).value_or(std::vector<std::string>()))
      ignored_.insert(input::fold(name));
    std::vector<input::Section *> takers = {&root_.subsection("Water")};
    for (const char *kind : {"Reinforcement", "Wall", "Pile row"})
      std::ranges::copy(root_.subsections(kind), std::back_inserter(takers));
    for (const input::Section *taker : takers)
      if (const input::Section::Entry *entry = taker->entry_at("Layer"))
        taken_.insert(input::fold(entry->value));

    const std::vector<input::Section *> materials = root_.subsections("Material");
    for (const input::Section *material : materials)
      if (const auto layer = layers.find(input::fold(material->name()));
          layer != layers.end() && is_free(layer->first))
        soils_[layer->first].zone = {layer->second.name, material->name(), true,
                                     material->location()};
    for (input::Section *given : section_.subsections("Layer")) {
      if (!layers.contains(input::fold(given->name())))
        given->fail(
            fmt::format("the drawing has no such layer. Those with lines are: {}.", layer_names()));
      Region &soil = soils_[input::fold(given->name())];
      soil.zone = read_zone(*given, material_key);
      soil.mesh_size = given->find(mesh_size_key);
    }
    std::vector<std::string> others;
    for (const auto &[key, layer] : layers)
      if (is_free(key) && !layer.lines.empty())
        others.push_back(key);
    if (soils_.empty() && materials.size() == 1 && others.size() == 1)
      soils_[others[0]].zone = {layers[others[0]].name, materials[0]->name(), true,
                                materials[0]->location()};
  }

  bool is_free(const std::string &key) const {
    return !ignored_.contains(key) && !taken_.contains(key);
  }

  [[noreturn]] void refuse_no_region() const {
    section_.fail(
        file_key,
        fmt::format("no closed line lies on a layer that has a material's name. Rename the layers "
                    "or the materials, or add "
                    "\"subsection Layer NAME\" with a Material. The layers with lines are: {}.",
                    layer_names()));
  }

  void convert(int unit_code) {
    const auto *stated = std::ranges::find(drawing_units, unit_code, &DrawingUnit::code);
    const bool is_stated = stated != std::end(drawing_units);
    const double own_unit = input::read_length_unit(root_);
    const std::optional<double> given = section_.find(unit_key);
    const double scale = given.value_or(is_stated ? stated->metres / own_unit : 1);
    std::vector<Point> all;
    for (auto &[key, layer] : layers)
      for (Polyline &line : layer.lines) {
        for (Point &point : line.points)
          point = {scale * point[0], scale * point[1]};
        if (soils_.contains(key))
          all.insert(all.end(), line.points.begin(), line.points.end());
      }
    if (all.empty())
      refuse_no_region();
    size_ = plane::extent(all);
    tolerance_ = section_.find(tolerance_key).value_or(usual_gap * size_);
    if (given)
      return;
    const std::string text =
        is_stated
            ? fmt::format("The drawing is in {}, by its header, so the section is {:.4g} m across.",
                          stated->name, size_ * own_unit)
            : fmt::format("The drawing states no usual unit, so its numbers are taken as they are, "
                          "and the section is {:.4g} across.",
                          size_);
    if (size_ * own_unit < smallest_section || size_ * own_unit > largest_section)
      section_.warn(file_key, text + " If that is wrong, set Length unit.");
    else
      notes.push_back(text);
  }

  void make_regions() {
    std::size_t points = 0;
    for (auto &[key, layer] : layers) {
      if (!soils_.contains(key) && !taken_.contains(key))
        continue;
      for (const Polyline &line : layer.lines)
        if ((points += line.points.size()) > Layout::max_points)
          throw input::InputError(
              line.location,
              fmt::format("the layers in use pass the limit of {} points. Thin their lines out.",
                          Layout::max_points));
      if (soils_.contains(key))
        add_regions(soils_[key], layer);
    }
    if (regions.empty())
      refuse_no_region();
    if (const Mending most = close_gaps(regions, tolerance_); most.distance > 1e-9 * size_)
      notes.push_back(fmt::format(
          "Small gaps and overlaps of the drawing were closed. The widest was {:.2g}, at {}.",
          most.distance, plane::describe(most.place, size_)));
  }

  void add_regions(Region region, const DrawingLayer &layer) {
    const std::size_t first = regions.size();
    for (Polyline &line : chained(layer.lines, tolerance_)) {
      if (!line.is_closed || line.points.size() < 3) {
        section_.warn(line.location.describe(
            fmt::format("a line on layer {} is open from {} to {}, so it is no region and is left "
                        "out. Close it, or raise the Gap tolerance.",
                        layer.name, plane::describe(line.points.front(), size_),
                        plane::describe(line.points.back(), size_))));
        continue;
      }
      const auto is_twin = [&](const Region &earlier) { return earlier.polygon == line.points; };
      if (std::ranges::any_of(std::span(regions).subspan(first), is_twin))
        continue;
      region.polygon = std::move(line.points);
      region.location = line.location;
      regions.push_back(region);
    }
  }

  void report_rest() {
    std::vector<std::string> left_out;
    for (const auto &[key, layer] : layers) {
      const bool is_used = soils_.contains(key) || taken_.contains(key);
      std::vector<std::string> parts;
      if (!is_used && !layer.lines.empty())
        parts.push_back(
            fmt::format("{} line{}", layer.lines.size(), layer.lines.size() == 1 ? "" : "s"));
      for (const auto &[kind, count] : layer.others) {
        parts.push_back(fmt::format("{} {}", count, kind));
        if (is_used && !annotations.contains(kind))
          section_.warn(
              file_key,
              fmt::format(
                  "{} on layer {} cannot be read, and is left out. If it is part of the section, "
                  "convert it to a polyline.",
                  parts.back(), layer.name));
      }
      if (!parts.empty())
        left_out.push_back(
            fmt::format("{} on layer {}", input::join(parts), input::excerpt(layer.name)));
      if (!is_used && is_free(key) && may_be_soil(layer))
        section_.warn(file_key, fmt::format("layer {} has a closed line, and no material has that "
                                            "name, so it is left out. If it is soil, add its "
                                            "Material. If not, name it under Ignored layers.",
                                            input::excerpt(layer.name)));
    }
    if (!left_out.empty())
      notes.push_back(fmt::format("Left out of the drawing: {}.", listed(left_out)));
  }

  /// Symbols are small.
  bool may_be_soil(const DrawingLayer &layer) const {
    const std::vector<Polyline> lines =
        layer.lines.size() < Layout::max_points ? chained(layer.lines, tolerance_) : layer.lines;
    return std::ranges::any_of(lines, [&](const Polyline &line) {
      return line.is_closed && plane::extent(line.points) > 0.02 * size_;
    });
  }

  input::Section &section_;
  input::Section &root_;
  /// By the layers' folded names: regions with no polygon yet, layers that give water or members,
  /// and those that the user passes over.
  std::map<std::string, Region> soils_;
  std::set<std::string> taken_;
  std::set<std::string> ignored_;
  double size_ = 0;
  double tolerance_ = 0;
};

class DrawnGeometry : public PolygonGeometry {
public:
  DrawnGeometry(input::Section &section, Importer importer, double metre)
      : PolygonGeometry(section, std::move(importer.regions), {}, metre),
        layers_(std::move(importer.layers)), notes_(std::move(importer.notes)) {}

  const Layers *layers() const override { return &layers_; }
  std::vector<std::string> notes() const override { return notes_; }

private:
  Layers layers_;
  std::vector<std::string> notes_;
};

const GeometryType type("drawing", [](input::Section &section, input::Section &root) {
  return std::make_unique<DrawnGeometry>(section, Importer(section, root),
                                         1 / input::read_length_unit(root));
});

} // namespace
} // namespace argil::mesh
