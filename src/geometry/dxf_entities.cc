#include "geometry/dxf_entities.h"

#include "geometry/plane.h"
#include "input/text.h"

#include <dl_creationadapter.h>
#include <dl_dxf.h>
#include <fmt/format.h>

#include <charconv>
#include <set>
#include <sstream>

// dxflib interprets the entities. Its reader loops for ever on a long
// one, trusts every count, and takes any text for the number 0. So it is given only checked groups.
namespace argil::geometry::dxf {
namespace {

using namespace plane;
using std::numbers::pi;

constexpr double greatest_coordinate = 1e15;
constexpr int most_copies = 10'000;
/// An arc's chords span at most this angle, and stray from it by this fraction of its length.
constexpr double widest_chord = 10 * degree;
constexpr double greatest_sag = 5e-4;

const std::set<std::string_view> understood = {"LINE",   "LWPOLYLINE", "POLYLINE", "VERTEX",
                                               "SEQEND", "ARC",        "CIRCLE",   "INSERT",
                                               "BLOCK",  "ENDBLK"};
/// The groups of those that matter here: first the names, and then the numbers.
const std::set<int> name_codes = {2, 8};
const std::set<int> number_codes = {10, 11, 20, 21, 40, 41, 42,  44,  45,
                                    50, 51, 67, 70, 71, 90, 210, 220, 230};

/// Without its ends. The points lie at whole multiples of the step, so two regions that draw
/// different parts of one arc still share them.
void add_arc(const Point &centre, double radius, double start, double sweep,
             std::vector<Point> &points) {
  double step = widest_chord;
  for (int halvings = 0; halvings < 12 && step * step / 8 > greatest_sag * std::abs(sweep);
       ++halvings)
    step /= 2;
  const double way = sweep < 0 ? -1 : 1;
  const double first = std::ceil(way * start / step + 0.25);
  for (int count = 0; first + count < (way * start + std::abs(sweep)) / step - 0.25; ++count) {
    const double angle = way * (first + count) * step;
    points.push_back(centre + radius * Point{std::cos(angle), std::sin(angle)});
  }
}

/// The bulge is the tangent of a quarter of the arc's angle.
void add_bulge(const Point &from, const Point &to, double bulge, std::vector<Point> &points) {
  if (std::abs(bulge) < 1e-6 || distance(from, to) == 0)
    return;
  const Point centre =
      between(from, to) + (bulge - 1 / bulge) * distance(from, to) / 4 * right_normal(from, to);
  add_arc(centre, distance(centre, from), std::atan2(from[1] - centre[1], from[0] - centre[0]),
          4 * std::atan(bulge), points);
}

class Collector : public DL_CreationAdapter {
public:
  Contents contents;
  /// Where the entity that comes next began.
  unsigned line = 0;
  std::size_t points = 0;

  void addBlock(const DL_BlockData &data) override {
    Block &block = contents.blocks[input::fold(data.name)] = {{data.bpx, data.bpy}};
    target_ = &block.entities;
  }
  void endBlock() override { target_ = &contents.entities; }

  void addLine(const DL_LineData &data) override {
    add({"LINE", "", line, {{data.x1, data.y1}, {data.x2, data.y2}}}, false);
  }
  void addCircle(const DL_CircleData &data) override {
    add_round("CIRCLE", {data.cx, data.cy}, data.radius, 0, 2 * pi);
  }
  void addArc(const DL_ArcData &data) override {
    const double sweep = std::fmod(std::fmod(data.angle2 - data.angle1, 360) + 360, 360);
    add_round("ARC", {data.cx, data.cy}, data.radius, std::fmod(data.angle1, 360) * degree,
              (sweep > 0 ? sweep : 360) * degree);
  }

  void addPolyline(const DL_PolylineData &data) override {
    constexpr int closed = 1, in_space = 8, mesh = 16 | 64;
    vertices_.clear();
    open_ = nullptr;
    if ((data.flags & mesh) != 0)
      return pass_over("MESH", getAttributes().getLayer());
    is_mirrored_ = (data.flags & in_space) == 0 && getExtrusion()->getDirection()[2] < 0;
    open_ =
        add({"POLYLINE", "", line, {}, (data.flags & closed) != 0}, (data.flags & in_space) == 0);
  }
  void addVertex(const DL_VertexData &data) override { vertices_.push_back(data); }

  void end_polyline() {
    for (std::size_t index = 0;
         open_ && index < vertices_.size() && points + open_->points.size() <= Drawing::max_points;
         ++index) {
      const DL_VertexData &from = vertices_[index];
      const DL_VertexData &to = vertices_[(index + 1) % vertices_.size()];
      const double way = is_mirrored_ ? -1 : 1;
      open_->points.push_back({way * from.x, from.y});
      if (open_->is_closed || index + 1 < vertices_.size())
        add_bulge({way * from.x, from.y}, {way * to.x, to.y}, way * from.bulge, open_->points);
    }
    points += open_ ? open_->points.size() : 0;
    open_ = nullptr;
  }

  void addInsert(const DL_InsertData &data) override {
    Entity insert{.kind = "INSERT", .layer = "", .line = line, .block = data.name};
    const double way = getExtrusion()->getDirection()[2] < 0 ? -1 : 1;
    const Point along = {way * std::cos(data.angle * degree), std::sin(data.angle * degree)};
    const Point across = {-way * std::sin(data.angle * degree), std::cos(data.angle * degree)};
    for (int row = 0; row < std::max(data.rows, 1); ++row)
      for (int column = 0; column < std::max(data.cols, 1) && points <= Drawing::max_points;
           ++column, ++points)
        insert.copies.push_back({Point{way * data.ipx, data.ipy} + column * data.colSp * along +
                                     row * data.rowSp * across,
                                 {data.sx * along, data.sy * across}});
    add(std::move(insert), true);
  }

  void pass_over(std::string kind, std::string layer) {
    open_ = nullptr;
    target_->push_back({std::move(kind), std::move(layer), line});
  }

private:
  void add_round(const char *kind, const Point &centre, double radius, double start, double sweep) {
    const auto at = [&](double angle) {
      return centre + radius * Point{std::cos(angle), std::sin(angle)};
    };
    Entity entity{kind, "", line, {at(start)}, sweep >= 2 * pi};
    add_arc(centre, radius, start, sweep, entity.points);
    if (!entity.is_closed)
      entity.points.push_back(at(start + sweep));
    add(std::move(entity), true);
  }

  /// An entity in a plane of its own has the coordinates of that plane, which may face away.
  Entity *add(Entity entity, bool has_own_plane) {
    open_ = nullptr;
    if (getAttributes().isInPaperSpace())
      return nullptr;
    entity.layer = getAttributes().getLayer();
    const double *normal = getExtrusion()->getDirection();
    if (has_own_plane && std::hypot(normal[0], normal[1]) > 1e-6 * std::abs(normal[2])) {
      pass_over(entity.kind + " outside the x-y plane", entity.layer);
      return nullptr;
    }
    for (Point &point : entity.points)
      point[0] *= has_own_plane && normal[2] < 0 ? -1 : 1;
    points += entity.points.size();
    return &target_->emplace_back(std::move(entity));
  }

  std::vector<Entity> *target_ = &contents.entities;
  /// The polyline whose vertices are coming.
  Entity *open_ = nullptr;
  bool is_mirrored_ = false;
  std::vector<DL_VertexData> vertices_;
};

struct Group {
  int code;
  std::string_view value;
  unsigned line;
};

class Reader {
public:
  Reader(std::string_view text, const std::string &file) : rest_(text), file_(file) {}

  Contents read() {
    std::string_view section;
    std::vector<Group> record;
    bool has_entities = false;
    while (const std::optional<Group> group = next()) {
      if (group->code != 0 && group->code != 9) {
        record.push_back(*group);
        continue;
      }
      if (record.size() > 1 && record[0].value == "SECTION")
        section = record[1].value;
      else if (record.size() > 1 && record[0].value == "$INSUNITS")
        collector_.contents.unit_code = static_cast<int>(std::clamp(number(record[1]), 0.0, 99.0));
      else if (!record.empty() && record[0].code == 0 && record[0].value != "ENDSEC" &&
               (section == "ENTITIES" || section == "BLOCKS"))
        take(record);
      if (group->value == "ENDSEC" && section == "ENTITIES")
        has_entities = true;
      if (group->value == "EOF" && group->code == 0)
        break;
      record = {*group};
    }
    if (!has_entities)
      fail(line_, "the file has no complete section ENTITIES, so it is cut short or is no drawing. "
                  "Save it again as ASCII DXF.");
    collector_.end_polyline();
    return std::move(collector_.contents);
  }

private:
  [[noreturn]] void fail(unsigned line, std::string_view message) const {
    throw input::InputError({file_, line}, message);
  }

  std::optional<Group> next() {
    if (rest_.find_first_not_of(" \t\n\x1a") == std::string_view::npos)
      return std::nullopt;
    const std::string_view text = input::trim(input::take_line(rest_));
    int code = 0;
    line_ += 2;
    if (const auto [end, fault] = std::from_chars(text.begin(), text.end(), code);
        fault != std::errc() || end != text.end())
      fail(
          line_ - 1,
          fmt::format("\"{}\" is no group code of a DXF file. Save the drawing again as ASCII DXF.",
                      input::excerpt(text)));
    return Group{code, input::trim(input::take_line(rest_)), line_};
  }

  double number(const Group &group) const {
    const std::string text =
        input::replace_all(group.value.substr(group.value.starts_with('+') ? 1 : 0), ",", ".");
    double value = 0;
    const char *const last = text.data() + text.size();
    if (const auto [end, fault] = std::from_chars(text.data(), last, value);
        fault != std::errc() || end != last || !(std::abs(value) <= greatest_coordinate))
      fail(group.line,
           fmt::format(
               "\"{}\" should be a number of at most {:g}. Audit the drawing, and save it again.",
               input::excerpt(group.value), greatest_coordinate));
    return value;
  }

  void take(const std::vector<Group> &record) {
    const std::string_view kind = record[0].value;
    const auto value_of = [&](int code) { return std::ranges::find(record, code, &Group::code); };
    collector_.line = record[0].line;
    if (kind != "VERTEX")
      collector_.end_polyline();
    if (!understood.contains(kind)) {
      if (kind != "ATTRIB" && (value_of(67) == record.end() || value_of(67)->value != "1"))
        collector_.pass_over(input::excerpt(kind),
                             value_of(8) == record.end() ? "0" : std::string(value_of(8)->value));
      return;
    }
    // The frame of a fitted curve is stored among the vertices that lie on it.
    constexpr int frame_point = 16;
    if (kind == "VERTEX" && value_of(70) != record.end() &&
        (std::llround(number(*value_of(70))) & frame_point) != 0)
      return;
    send(0, std::string(kind));
    if (kind == "LWPOLYLINE")
      send(90, std::to_string(std::ranges::count(record, 10, &Group::code)));
    for (const Group &group : record)
      if (name_codes.contains(group.code))
        send(group.code, std::string(group.value));
      else if (kind == "LWPOLYLINE" && group.code == 70)
        // Only the flag "closed" counts, and some programs leave rubbish in the other bits.
        send(group.code, std::to_string(std::llround(number(group)) & 1));
      else if (number_codes.contains(group.code) && group.code != 90)
        send(group.code, fmt::format("{}", checked(group)));
    send(0, "FLUSH");
    if (collector_.points > Drawing::max_points)
      fail(record[0].line, fmt::format("the drawing passes the limit of {} points. Save just the "
                                       "section's layers in a file of their own.",
                                       Drawing::max_points));
  }

  double checked(const Group &group) const {
    const double value = number(group);
    if (group.code >= 67 && group.code <= 71 && std::abs(value) > most_copies)
      fail(group.line,
           fmt::format(
               "this count or flag passes the limit of {}. Audit the drawing, and save it again.",
               most_copies));
    return value;
  }

  void send(int code, const std::string &value) {
    constexpr std::size_t longest_name = 512;
    group_.clear();
    group_.str(fmt::format("{}\n{}\n", code, value.substr(0, longest_name)));
    library_.readDxfGroups(group_, &collector_);
  }

  std::string_view rest_;
  const std::string &file_;
  unsigned line_ = 0;
  std::istringstream group_;
  DL_Dxf library_;
  Collector collector_;
};

} // namespace

Contents read_entities(std::string_view text, const std::string &file) {
  return Reader(text, file).read();
}

} // namespace argil::geometry::dxf
