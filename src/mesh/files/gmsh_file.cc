#include "input/text.h"
#include "input/text_file.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>

namespace argil::mesh {
namespace {

struct ElementType {
  int code;
  int dimension;
  unsigned corner_count;
  unsigned node_count;
};

constexpr ElementType element_types[] = {{15, 0, 1, 1}, {1, 1, 2, 2}, {8, 1, 2, 3},  {2, 2, 3, 3},
                                         {9, 2, 3, 6},  {3, 2, 4, 4}, {16, 2, 4, 8}, {10, 2, 4, 9}};
constexpr int solid_types[] = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 92, 93};

/// No count in the file is trusted: storage grows only with what has been read.
class GmshParser {
public:
  GmshParser(std::string_view bytes, const std::string &file) : scanner_(bytes, mesh_) {
    mesh_.where = {file, 1};
  }

  FileMesh parse() {
    while (!scanner_.at_end()) {
      const std::string_view title = scanner_.word();
      if (!title.starts_with('$') || title.size() > 100 ||
          (version_ == 0 && title != "$MeshFormat" && title != "$Comments"))
        mesh_.refuse(fmt::format("\"{}\" stands where {} belongs. Export the mesh again, in Gmsh's "
                                 "format 2.2 or 4.1.",
                                 input::excerpt(title),
                                 version_ == 0 ? "$MeshFormat" : "a $Section"));
      scanner_.rest_of_line();
      const std::string end = fmt::format("$End{}", title.substr(1));
      if (!read_section(title))
        scanner_.skip_past(end);
      else if (const std::string_view found = scanner_.word(); found != end)
        mesh_.refuse(fmt::format("\"{}\" stands where {} belongs. Check the count at the start of "
                                 "the section, or export the mesh again.",
                                 input::excerpt(found), end));
    }
    // Beside physical groups, a bare number could be taken for one of theirs.
    const auto is_physical_surface = [](const auto &entry) { return entry.first.first == 2; };
    if (std::any_of(groups_.begin(), groups_.end(), is_physical_surface))
      for (FileMesh::Group &surface : mesh_.groups)
        if (surface.claim == FileMesh::Claim::element_block)
          surface.name.insert(0, "surface ");
    return std::move(mesh_);
  }

private:
  /// A dimension and a tag.
  using Tag = std::pair<std::int64_t, std::int64_t>;

  bool read_section(std::string_view title) {
    if (title == "$MeshFormat")
      read_format();
    else if (title == "$PhysicalNames")
      read_names();
    else if (title == "$Entities" && version_ == 4)
      read_entities();
    else if (title == "$Nodes")
      version_ == 4 ? read_node_blocks() : read_node_list();
    else if (title == "$Elements")
      version_ == 4 ? read_element_blocks() : read_element_list();
    else if (title == "$PartitionedEntities" || title == "$ParametricNodes")
      mesh_.refuse("the mesh is partitioned or parametric. Export it without that option.");
    else
      return false;
    return true;
  }

  void read_format() {
    const std::string_view version = scanner_.word();
    if (version != "4.1" && version != "2" && !version.starts_with("2."))
      mesh_.refuse(fmt::format("version {} of Gmsh's format cannot be read. Export the mesh in "
                               "format 2.2 or 4.1.",
                               input::excerpt(version)));
    version_ = version[0] - '0';
    const bool binary = text_count() == 1;
    const unsigned size_bytes = text_count();
    if (binary)
      scanner_.start_binary(size_bytes);
  }

  unsigned text_count() { return id_from(scanner_.word(), mesh_); }

  FileMesh::Group &group(std::int64_t dimension, std::int64_t physical) {
    // A negative tag only turns the entity around.
    const Tag tag = {dimension, physical < 0 ? -std::max(physical, -INT64_MAX) : physical};
    auto found = groups_.find(tag);
    if (found == groups_.end())
      found = groups_.emplace(tag, mesh_.add_group(std::to_string(tag.second))).first;
    return mesh_.groups[found->second];
  }

  void read_names() {
    for (unsigned count = text_count(); count > 0; --count) {
      const unsigned dimension = text_count();
      const std::int64_t tag = integer_from(scanner_.word(), mesh_);
      std::string_view name = scanner_.rest_of_line();
      if (name.size() >= 2 && name.starts_with('"') && name.ends_with('"'))
        name = name.substr(1, name.size() - 2);
      try {
        if (const std::string decoded = input::squeeze(input::decode_text(name)); !decoded.empty())
          group(dimension, tag).name = mesh_.checked_name(decoded);
      } catch (const input::ValueError &) {
        mesh_.refuse(fmt::format("the name of physical group {} is not text. Rename it.", tag));
      }
    }
  }

  void read_entities() {
    std::array<unsigned, 4> counts{};
    for (unsigned &count : counts)
      count = scanner_.size();
    for (int dimension = 0; dimension < 4; ++dimension)
      for (unsigned entity = 0; entity < counts[dimension]; ++entity) {
        const std::int64_t tag = scanner_.integer();
        for (int i = 0; i < (dimension == 0 ? 3 : 6); ++i)
          scanner_.real();
        for (unsigned count = scanner_.size(); count > 0; --count) {
          // An entry of this map takes as much memory as several members of a set.
          mesh_.count_members(10);
          physicals_[{dimension, tag}].push_back(scanner_.integer());
        }
        for (unsigned count = dimension == 0 ? 0 : scanner_.size(); count > 0; --count)
          scanner_.integer();
      }
  }

  std::array<double, 3> position() { return {scanner_.real(), scanner_.real(), scanner_.real()}; }

  /// Version 2 gives its counts as text, even in a binary file.
  unsigned list_length() {
    const unsigned count = text_count();
    if (scanner_.is_binary())
      scanner_.rest_of_line();
    return count;
  }

  /// Version 4 starts a section with four numbers, of which only the first is needed.
  unsigned block_count() {
    const unsigned count = scanner_.size();
    for (int i = 0; i < 3; ++i)
      scanner_.size();
    return count;
  }

  void read_node_list() {
    for (unsigned count = list_length(); count > 0; --count)
      mesh_.add_node({scanner_.id(), position()});
  }

  void read_node_blocks() {
    for (unsigned block = block_count(); block > 0; --block) {
      const unsigned dimension = scanner_.id();
      scanner_.integer();
      const unsigned parameters = scanner_.integer() == 0 ? 0 : dimension;
      const std::size_t first = mesh_.nodes.size();
      for (unsigned count = scanner_.size(); count > 0; --count)
        mesh_.add_node({scanner_.size(), {}});
      for (std::size_t node = first; node < mesh_.nodes.size(); ++node) {
        mesh_.nodes[node].position = position();
        mesh_.check_position(mesh_.nodes[node]);
        for (unsigned i = 0; i < parameters; ++i)
          scanner_.real();
      }
    }
  }

  const ElementType &read_type() {
    const std::int64_t code = scanner_.integer();
    for (const ElementType &type : element_types)
      if (type.code == code)
        return type;
    if (std::find(std::begin(solid_types), std::end(solid_types), code) != std::end(solid_types))
      mesh_.refuse_solid(std::to_string(code));
    mesh_.refuse(fmt::format("elements of type {} cannot be read. Give triangles or "
                             "quadrilaterals of the first or second order.",
                             code));
  }

  void read_element(unsigned id, const ElementType &type,
                    const std::vector<std::int64_t> &physicals) {
    node_ids_.resize(type.node_count);
    for (unsigned &node : node_ids_)
      node = version_ == 4 ? scanner_.size() : scanner_.id();
    if (type.dimension == 0)
      return;
    mesh_.add_element(id, type.corner_count, node_ids_, type.node_count > type.corner_count);
    mesh_.count_members(physicals.size());
    for (const std::int64_t physical : physicals)
      group(type.dimension, physical).elements.push_back(mesh_.elements.size() - 1);
  }

  void read_listed_element(unsigned id, const ElementType &type, unsigned tag_count) {
    std::array<std::int64_t, 2> tags{};
    for (unsigned i = 0; i < tag_count; ++i)
      if (const std::int64_t tag = scanner_.integer(); i < tags.size())
        tags[i] = tag;
    read_element(id, type, tags[0] == 0 ? std::vector<std::int64_t>() : std::vector{tags[0]});
    if (tags[0] == 0)
      note_entity(type, tags[1]);
  }

  void read_element_list() {
    for (unsigned left = list_length(); left > 0;) {
      if (scanner_.is_binary()) {
        const ElementType &type = read_type();
        unsigned count = scanner_.id();
        const unsigned tag_count = scanner_.id();
        for (; count > 0 && left > 0; --count, --left)
          read_listed_element(scanner_.id(), type, tag_count);
      } else {
        const unsigned id = scanner_.id();
        const ElementType &type = read_type();
        read_listed_element(id, type, scanner_.id());
        --left;
      }
    }
  }

  void read_element_blocks() {
    const std::vector<std::int64_t> none;
    for (unsigned block = block_count(); block > 0; --block) {
      const Tag entity = {scanner_.integer(), scanner_.integer()};
      const auto found = physicals_.find(entity);
      const ElementType &type = read_type();
      for (unsigned count = scanner_.size(); count > 0; --count) {
        read_element(scanner_.size(), type, found == physicals_.end() ? none : found->second);
        if (found == physicals_.end())
          note_entity(type, entity.second);
      }
    }
  }

  /// A cell in no physical group goes by the number of its surface.
  void note_entity(const ElementType &type, std::int64_t entity) {
    constexpr std::int64_t surfaces = -1;
    if (type.dimension != 2)
      return;
    FileMesh::Group &surface = group(surfaces, entity);
    surface.claim = FileMesh::Claim::element_block;
    surface.elements.push_back(mesh_.elements.size() - 1);
  }

  FileMesh mesh_;
  Scanner scanner_;
  int version_ = 0;
  std::map<Tag, std::size_t> groups_;
  std::map<Tag, std::vector<std::int64_t>> physicals_;
  std::vector<unsigned> node_ids_;
};

} // namespace

FileMesh parse_gmsh(std::string_view bytes, const std::string &file) {
  return GmshParser(bytes, file).parse();
}

} // namespace argil::mesh
