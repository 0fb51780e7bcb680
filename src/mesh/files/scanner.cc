#include "mesh/files/scanner.h"

#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <limits>

namespace argil::mesh {
namespace {

constexpr std::string_view cut_short =
    "the file ends too soon. It may have been cut off: export or copy it again.";

bool is_blank(char letter) {
  return letter == ' ' || letter == '\n' || letter == '\t' || letter == '\r';
}

template <typename T>
std::optional<T> convert(std::string_view word) {
  if (word.starts_with('+'))
    word.remove_prefix(1);
  T value{};
  const auto [end, fault] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (fault != std::errc() || end != word.data() + word.size())
    return std::nullopt;
  return value;
}

unsigned checked_id(std::int64_t value, const FileMesh &mesh) {
  constexpr std::int64_t largest = std::numeric_limits<int>::max();
  if (value < 0 || value > largest)
    mesh.refuse(fmt::format("{} cannot be a count or the number of a node or an element. Renumber "
                            "the mesh from 1, or export it again.",
                            value));
  return static_cast<unsigned>(value);
}

} // namespace

double real_from(std::string_view word, const FileMesh &mesh) {
  if (const auto value = convert<double>(word))
    return *value;
  std::string plain = input::replace_all(word.substr(0, 200), "\u2212", "-");
  // Fortran writes the exponent with a D, and some exporters follow the user's decimal comma.
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  std::replace(plain.begin(), plain.end(), ',', '.');
  if (const auto value = convert<double>(plain); value && word.size() < 200)
    return *value;
  mesh.refuse(
      fmt::format("\"{}\" stands where a number belongs. Mend it, or export the mesh again.",
                  input::excerpt(word)));
}

std::int64_t integer_from(std::string_view word, const FileMesh &mesh) {
  if (const auto value = convert<std::int64_t>(word))
    return *value;
  mesh.refuse(fmt::format("\"{}\" stands where a whole number belongs. Check the count of this "
                          "section, or export the mesh again.",
                          input::excerpt(word)));
}

unsigned id_from(std::string_view word, const FileMesh &mesh) {
  return checked_id(integer_from(word, mesh), mesh);
}

void Scanner::advance(std::size_t count) {
  if (!is_binary())
    mesh_.where.line += std::count(rest_.begin(), rest_.begin() + count, '\n');
  rest_.remove_prefix(count);
}

bool Scanner::at_end() {
  advance(std::find_if_not(rest_.begin(), rest_.end(), is_blank) - rest_.begin());
  return rest_.empty();
}

std::string_view Scanner::word() {
  if (at_end())
    mesh_.refuse(cut_short);
  const std::string_view found(rest_.begin(), std::find_if(rest_.begin(), rest_.end(), is_blank));
  rest_.remove_prefix(found.size());
  return found;
}

std::string_view Scanner::rest_of_line() {
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  // In a binary file the data start right after the line end.
  rest_.remove_prefix(std::min(line.size() + (is_binary() ? 1 : 0), rest_.size()));
  return input::trim(line);
}

void Scanner::skip_past(std::string_view word) {
  const std::size_t at = rest_.find(word);
  if (at == std::string_view::npos)
    mesh_.refuse(fmt::format("{} is missing: {}", input::excerpt(word), cut_short));
  advance(at + word.size());
}

template <typename T>
T Scanner::binary() {
  std::array<char, sizeof(T)> bytes{};
  if (rest_.copy(bytes.data(), sizeof(T)) != sizeof(T))
    mesh_.refuse(cut_short);
  rest_.remove_prefix(sizeof(T));
  if (swapped_)
    std::reverse(bytes.begin(), bytes.end());
  return std::bit_cast<T>(bytes);
}

void Scanner::start_binary(unsigned size_bytes) {
  if (size_bytes != 4 && size_bytes != 8)
    mesh_.refuse(
        fmt::format("a data size of {} is not known. Export the mesh as text.", size_bytes));
  size_bytes_ = size_bytes;
  mesh_.where.line = 0;
  rest_of_line();
  const auto one = binary<std::int32_t>();
  swapped_ = one == 1 << 24;
  if (one != 1 && !swapped_)
    mesh_.refuse("this binary file is damaged, perhaps by a transfer as text. Export it again.");
}

std::int64_t Scanner::integer() {
  return is_binary() ? binary<std::int32_t>() : integer_from(word(), mesh_);
}

unsigned Scanner::size() {
  return checked_id(size_bytes_ == 8 ? binary<std::int64_t>() : integer(), mesh_);
}

unsigned Scanner::id() {
  return checked_id(integer(), mesh_);
}

double Scanner::real() {
  return is_binary() ? binary<double>() : real_from(word(), mesh_);
}

} // namespace argil::mesh
