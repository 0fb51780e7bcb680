#pragma once

#include "input/error.h"

#include <Eigen/Core>

#include <map>
#include <span>
#include <vector>

/// The structure of a DXF file. All of it points into the file's text.
namespace argil::geometry::dxf {

using Vector = Eigen::Vector3d;

struct Group {
  int code;
  unsigned line;
  std::string_view value;
};

/// An entity, or a row of a table. Its first group is its kind.
struct Record {
  std::string_view file;
  std::vector<Group> groups;
  /// Of a polyline.
  std::vector<Record> vertices = {};

  std::string_view kind() const { return groups.front().value; }
  input::Location location() const { return {std::string(file), groups.front().line}; }
  [[noreturn]] void refuse(std::string_view message) const;

  /// The first value with this code, with its escaped letters restored. Empty if there is none.
  std::string name(int code) const;
  /// These throw InputError for a value that is no number, or out of bounds.
  double number(const Group &group) const;
  double number(int code, double otherwise = 0) const;
  int integer(int code) const;
  std::vector<double> numbers(int code) const;
  /// From this code and those that are 10 and 20 higher.
  Vector point(int code, const Vector &otherwise = Vector::Zero()) const;
  std::vector<Vector> points(int code) const;
};

struct Block {
  Record head;
  std::vector<Record> entities = {};
};

struct Contents {
  std::vector<Record> entities;
  /// By the folded name.
  std::map<std::string, Block> blocks;
  std::vector<Record> layers;
  int unit_code = 0;
};

/// `file` must outlive the result too. Throws InputError.
Contents read_records(std::string_view text, std::string_view file);

} // namespace argil::geometry::dxf
