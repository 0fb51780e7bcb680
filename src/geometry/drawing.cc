#include "geometry/drawing.h"

#include "geometry/plane.h"
#include "input/text.h"

#include <unicode/normalizer2.h>

#include <list>

namespace argil::geometry {

using plane::distance;

std::string layer_key(std::string_view name) {
  UErrorCode status = U_ZERO_ERROR;
  std::string key;
  icu::Normalizer2::getNFKCCasefoldInstance(status)
      ->normalize(icu::UnicodeString::fromUTF8(input::replace_all(name, "_", " ")), status)
      .toUTF8String(key);
  return input::squeeze(key);
}

std::vector<Polyline> chained(std::vector<Polyline> lines, double tolerance) {
  const auto close_if_round = [&](Polyline &line) {
    const auto is_far = [&](const Point &point) {
      return distance(point, line.points.front()) > 2 * tolerance;
    };
    if (!line.is_closed && line.points.size() > 3 &&
        distance(line.points.front(), line.points.back()) <= tolerance &&
        std::ranges::any_of(line.points, is_far)) {
      line.points.pop_back();
      line.is_closed = true;
    }
    return line.is_closed;
  };
  std::vector<Polyline> chains;
  std::list<Polyline> open;
  for (Polyline &line : lines)
    if (close_if_round(line))
      chains.push_back(std::move(line));
    else
      open.push_back(std::move(line));

  // Takes the nearest end, so that a piece shorter than the tolerance keeps its place in the chain.
  const auto extend = [&](Polyline &chain) {
    const Point end = chain.points.back();
    const auto gap = [&](const Polyline &line) {
      return std::min(distance(end, line.points.front()), distance(end, line.points.back()));
    };
    const auto next = std::ranges::min_element(open, {}, gap);
    if (next == open.end() ||
        gap(*next) > std::min(tolerance, chain.points.size() > 3
                                             ? distance(end, chain.points.front())
                                             : tolerance))
      return false;
    if (distance(end, next->points.front()) > gap(*next))
      std::ranges::reverse(next->points);
    chain.points.insert(chain.points.end(), next->points.begin() + 1, next->points.end());
    open.erase(next);
    return true;
  };
  while (!open.empty()) {
    Polyline &chain = chains.emplace_back(std::move(open.front()));
    open.pop_front();
    for (int direction = 0; direction < 2 && !close_if_round(chain); ++direction) {
      while (extend(chain)) {
      }
      std::ranges::reverse(chain.points);
    }
    close_if_round(chain);
  }
  return chains;
}

} // namespace argil::geometry
