#pragma once

#include "mesh/coarse_mesh.h"

#include <filesystem>
#include <map>

namespace argil::mesh {

/// What a mesh file holds, in the file's own numbers and not yet checked.
struct FileMesh {
  static constexpr std::size_t max_bytes = 128U << 20U;
  static constexpr std::size_t max_nodes = 2'000'000;
  static constexpr std::size_t max_elements = 1'200'000;
  static constexpr std::size_t max_groups = 10'000;
  /// In all groups together.
  static constexpr std::size_t max_members = 10'000'000;

  struct Node {
    unsigned id;
    std::array<double, 3> position;
  };

  /// A line, a triangle or a quadrilateral.
  struct Element {
    unsigned id;
    unsigned line;
    unsigned corner_count;
    std::array<unsigned, 4> corners;
    /// For a second-order element, the node on the side that starts at each corner.
    std::optional<std::array<unsigned, 4>> midsides;
  };

  /// A cell that is in several groups goes to the zone of the firmest.
  enum class Claim { element_block, named_set, section };

  struct Group {
    std::string name;
    unsigned line = 0;
    Claim claim = Claim::named_set;
    std::string material = {};
    /// The name of its cells as a zone, where `name` would be ambiguous.
    std::string zone_name = {};
    /// Indices into `elements`.
    std::vector<unsigned> elements = {};
    /// Pairs of node ids.
    std::vector<std::array<unsigned, 2>> sides = {};
    std::vector<unsigned> nodes = {};
  };

  /// The readers keep this at the line that they are reading.
  input::Location where;
  std::vector<Node> nodes;
  std::vector<Element> elements;
  std::vector<Group> groups;

  /// These refuse what passes a limit.
  void add_node(const Node &node);
  void add_element(unsigned id, unsigned corner_count, const std::vector<unsigned> &node_ids,
                   bool second_order);
  std::size_t add_group(std::string_view name);
  void count_members(std::size_t added);
  void check_position(const Node &node) const;
  std::string checked_name(std::string_view name) const;

  [[noreturn]] void refuse(std::string_view message) const;
  [[noreturn]] void refuse_solid(std::string_view element_type) const;

private:
  std::size_t members_ = 0;
};

/// Gmsh 2.2 and 4.1, text or binary.
FileMesh parse_gmsh(std::string_view bytes, const std::string &file);
/// Abaqus input, from decoded text.
FileMesh parse_abaqus(std::string_view text, const std::string &file);
/// Either of them: the content decides, and not the file's name.
FileMesh parse_mesh_file(std::string_view bytes, const std::string &file);

struct ImportOptions {
  /// The user's: they take the place of the file's zones of the same names.
  std::vector<Zone> zones = {};
  double length_unit = 1;
  /// Lets pieces that rest against each other pass with a warning.
  bool allows_contact = false;
};

/// Checks the mesh and makes quadrilaterals of it, with the file's own boundaries alone.
CoarseMesh import_mesh(const FileMesh &source, const ImportOptions &options = {});

} // namespace argil::mesh
