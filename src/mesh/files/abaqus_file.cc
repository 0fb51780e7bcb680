#include "input/text.h"
#include "mesh/files/abaqus_keyword.h"
#include "mesh/files/scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace argil::mesh {
namespace {

using abaqus::Keyword;
using Fields = std::vector<std::string_view>;
using Claim = FileMesh::Claim;

/// These would make or move nodes and elements. To pass over them would give another mesh.
constexpr std::string_view refused_keywords[] = {"include", "ngen",  "nfill", "ncopy",
                                                 "nmap",    "elgen", "elcopy"};

bool is_id(std::string_view field) {
  return field.find_first_not_of("0123456789") == field.npos;
}

class AbaqusParser {
public:
  AbaqusParser(std::string_view text, const std::string &file) : rest_(text) {
    mesh_.where = {file, 0};
  }

  FileMesh parse() {
    using Reader = void (AbaqusParser::*)(const Keyword &);
    static const std::map<std::string_view, Reader> readers = {
        {"node", &AbaqusParser::read_nodes},        {"element", &AbaqusParser::read_elements},
        {"nset", &AbaqusParser::read_node_set},     {"elset", &AbaqusParser::read_element_set},
        {"surface", &AbaqusParser::read_surface},   {"solid section", &AbaqusParser::read_section},
        {"instance", &AbaqusParser::read_instance}, {"end instance", &AbaqusParser::leave_instance},
        {"part", &AbaqusParser::enter_part},        {"system", &AbaqusParser::read_system}};
    while (has_line()) {
      std::string line(take_line());
      if (!line.starts_with('*'))
        continue;
      while (line.ends_with(',') && has_data() && next_line().find('=') != line.npos)
        line.append(take_line());
      const Keyword keyword = abaqus::parse_keyword(line, mesh_);
      // Steps hold loads and output requests, and no mesh.
      if (keyword.name == "step")
        break;
      const auto reader = readers.find(keyword.name);
      if (std::count(std::begin(refused_keywords), std::end(refused_keywords), keyword.name) > 0 ||
          (reader != readers.end() && keyword.has("input")))
        refuse_unlisted();
      if (reader != readers.end())
        (this->*reader->second)(keyword);
    }
    for (FileMesh::Node &node : mesh_.nodes) {
      for (int axis = 0; axis < 3; ++axis)
        node.position[axis] += offset_[axis];
      mesh_.check_position(node);
    }
    return std::move(mesh_);
  }

private:
  std::string_view next_line() const { return input::trim(rest_.substr(0, rest_.find('\n'))); }

  std::string_view take_line() {
    mesh_.where.line = ++lines_taken_;
    return input::trim(input::take_line(rest_));
  }

  bool has_line() {
    for (; !rest_.empty() && (next_line().empty() || next_line().starts_with("**")); ++lines_taken_)
      input::take_line(rest_);
    return !rest_.empty();
  }

  bool has_data() { return has_line() && !next_line().starts_with('*'); }
  Fields take_fields() { return abaqus::fields_of(take_line(), mesh_); }
  double real(std::string_view field) const { return field.empty() ? 0 : real_from(field, mesh_); }

  [[noreturn]] void refuse_unlisted() const {
    mesh_.refuse("this line makes, moves or includes a part of the mesh. Export a flat input "
                 "file, which lists all nodes and elements itself.");
  }

  /// Node sets, element sets and surfaces may share a name. Here they are then one group.
  std::size_t group(std::string_view name) {
    if (input::trim(name).empty())
      mesh_.refuse("the set has no name. Give it one.");
    auto found = groups_.find(input::fold(name));
    if (found == groups_.end()) {
      found = groups_.emplace(input::fold(name), mesh_.add_group(name)).first;
      mesh_.groups.back().claim = Claim::element_block;
    }
    return found->second;
  }

  /// The name may follow that of its instance: "Part-1-1.clay".
  FileMesh::Group &known_group(std::string_view name) {
    for (const std::string_view spelling : {name, name.substr(name.find('.') + 1)})
      if (const auto found = groups_.find(input::fold(spelling)); found != groups_.end())
        return mesh_.groups[found->second];
    mesh_.refuse(fmt::format("the set \"{}\" is not defined above this line. Define it first.",
                             input::excerpt(name)));
  }

  void enter_part(const Keyword &) { part_has_mesh_ = false; }

  void read_instance(const Keyword &) {
    if (++instances_ > 1)
      refuse_parts();
    outside_instance_ = false;
    if (!has_data())
      return;
    const Fields shift = take_fields();
    for (std::size_t axis = 0; axis < std::min<std::size_t>(shift.size(), 3); ++axis)
      offset_[axis] = real(shift[axis]);
    if (has_data())
      if (const Fields rotation = take_fields(); rotation.size() > 6 && real(rotation[6]) != 0)
        refuse_unlisted();
  }

  void leave_instance(const Keyword &) { outside_instance_ = true; }

  void read_system(const Keyword &) {
    if (has_data())
      refuse_unlisted();
  }

  [[noreturn]] void refuse_parts() const {
    mesh_.refuse("the model has several parts or instances, whose meshes are not joined. Merge "
                 "them into one part, with shared nodes.");
  }

  void read_nodes(const Keyword &keyword) {
    // The assembly's own nodes are reference points, with numbers of their own.
    if (outside_instance_)
      return;
    if (!part_has_mesh_ && !mesh_.nodes.empty())
      refuse_parts();
    part_has_mesh_ = true;
    if (keyword.has("system") && !input::same_name(keyword["system"], "R"))
      refuse_unlisted();
    FileMesh::Group *set = keyword.has("nset") ? &mesh_.groups[group(keyword["nset"])] : nullptr;
    while (has_data()) {
      Fields fields = take_fields();
      const bool has_normal =
          fields.size() == 7 &&
          std::abs(std::hypot(real(fields[4]), real(fields[5]), real(fields[6])) - 1) < 1e-3;
      if (fields.empty() || (fields.size() > 4 && !has_normal))
        mesh_.refuse("a node is its number and two or three coordinates, with commas between. A "
                     "decimal comma may be the cause: use decimal points.");
      fields.resize(4);
      mesh_.add_node(
          {id_from(fields[0], mesh_), {real(fields[1]), real(fields[2]), real(fields[3])}});
      if (set)
        set->nodes.push_back(mesh_.nodes.back().id);
    }
  }

  void read_elements(const Keyword &keyword) {
    const abaqus::ElementType type = abaqus::element_type(keyword["type"], mesh_);
    FileMesh::Group *set = keyword.has("elset") ? &mesh_.groups[group(keyword["elset"])] : nullptr;
    while (type.corner_count > 0 && !outside_instance_ && has_data()) {
      std::vector<unsigned> ids;
      for (bool goes_on = true; goes_on && ids.size() <= type.node_count && has_data();) {
        goes_on = next_line().ends_with(',');
        for (const std::string_view field : take_fields())
          ids.push_back(id_from(field, mesh_));
      }
      if (ids.size() != type.node_count + 1)
        mesh_.refuse(fmt::format("an element of type {} is its number and {} nodes, and this one "
                                 "has {} values. Mend the line or the type.",
                                 input::excerpt(keyword["type"]), type.node_count, ids.size()));
      const unsigned id = ids.front();
      ids.erase(ids.begin());
      if (type.corner_count == 2)
        ids[1] = ids.back();
      if (!element_of_.try_emplace(id, mesh_.elements.size()).second)
        mesh_.refuse(fmt::format("the number of element {} is used twice. Renumber the mesh.", id));
      mesh_.add_element(id, type.corner_count, ids, type.node_count > type.corner_count);
      if (set)
        set->elements.push_back(mesh_.elements.size() - 1);
    }
  }

  /// The members that one field names: an id, or an earlier set.
  std::vector<unsigned> members(std::string_view field, bool of_nodes) {
    std::vector<unsigned> found;
    if (!is_id(field))
      found = of_nodes ? known_group(field).nodes : known_group(field).elements;
    else if (!field.empty())
      add_member(id_from(field, mesh_), of_nodes, found);
    mesh_.count_members(found.size());
    return found;
  }

  /// An element that is not known is of a type that was passed over.
  void add_member(unsigned id, bool of_nodes, std::vector<unsigned> &list) const {
    if (of_nodes)
      list.push_back(id);
    else if (const auto element = element_of_.find(id); element != element_of_.end())
      list.push_back(element->second);
  }

  void read_set(const Keyword &keyword, std::size_t set, bool of_nodes) {
    const bool of_assembly = outside_instance_ && !keyword.has("instance");
    std::vector<unsigned> &list = of_nodes ? mesh_.groups[set].nodes : mesh_.groups[set].elements;
    while (has_data()) {
      const Fields fields = take_fields();
      if (!keyword.has("generate")) {
        for (const std::string_view field : fields) {
          const std::string_view local = field.substr(field.rfind('.') + 1);
          if (!of_assembly || !is_id(field))
            for (const unsigned member : members(is_id(local) ? local : field, of_nodes))
              list.push_back(member);
        }
        continue;
      }
      const unsigned step = fields.size() == 3 ? id_from(fields[2], mesh_) : 1;
      if (fields.size() < 2 || fields.size() > 3 || step == 0 ||
          id_from(fields[1], mesh_) < id_from(fields[0], mesh_))
        mesh_.refuse("a generated set is its first member, its last and a step. Mend the line.");
      const unsigned first = id_from(fields[0], mesh_);
      const unsigned last = id_from(fields[1], mesh_);
      mesh_.count_members((last - first) / step + 1);
      for (unsigned id = first; id <= last && !of_assembly; id += step)
        add_member(id, of_nodes, list);
    }
  }

  void read_node_set(const Keyword &keyword) { read_set(keyword, group(keyword["nset"]), true); }

  void read_element_set(const Keyword &keyword) {
    const std::size_t set = group(keyword["elset"]);
    if (!keyword.has("internal"))
      mesh_.groups[set].claim = std::max(mesh_.groups[set].claim, Claim::named_set);
    read_set(keyword, set, false);
  }

  void read_section(const Keyword &keyword) {
    FileMesh::Group &set = mesh_.groups[group(keyword["elset"])];
    set.claim = Claim::section;
    set.material = mesh_.checked_name(keyword["material"]);
  }

  void read_surface(const Keyword &keyword) {
    const std::string type = input::fold(keyword["type"]);
    if (!type.empty() && type != "element" && type != "node")
      return;
    const std::size_t surface = group(keyword["name"]);
    while (has_data()) {
      Fields fields = take_fields();
      fields.resize(2);
      const std::string face = input::fold(fields[1]);
      const unsigned side =
          face.size() == 2 && (face[0] == 's' || face[0] == 'e') ? face[1] - '1' : -1U;
      const std::string_view local = fields[0].substr(fields[0].rfind('.') + 1);
      for (const unsigned member : members(is_id(local) ? local : fields[0], type == "node")) {
        if (type == "node") {
          mesh_.groups[surface].nodes.push_back(member);
          continue;
        }
        const FileMesh::Element &element = mesh_.elements[member];
        if (element.corner_count == 2 || side < element.corner_count) {
          const unsigned start = element.corner_count == 2 ? 0 : side;
          mesh_.groups[surface].sides.push_back(
              {element.corners[start], element.corners[(start + 1) % element.corner_count]});
        }
      }
    }
  }

  FileMesh mesh_;
  std::string_view rest_;
  unsigned lines_taken_ = 0;
  std::map<std::string, std::size_t> groups_;
  std::unordered_map<unsigned, unsigned> element_of_;
  std::array<double, 3> offset_{};
  unsigned instances_ = 0;
  bool outside_instance_ = false;
  bool part_has_mesh_ = true;
};

} // namespace

FileMesh parse_abaqus(std::string_view text, const std::string &file) {
  return AbaqusParser(text, file).parse();
}

} // namespace argil::mesh
