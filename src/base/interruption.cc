#include "base/interruption.h"

namespace argil::interruption {
namespace {

std::function<bool()> stop_is_wanted;

} // namespace

void watch(std::function<bool()> is_wanted) {
  stop_is_wanted = std::move(is_wanted);
}

void check() {
  if (stop_is_wanted && stop_is_wanted())
    throw Interrupted();
}

} // namespace argil::interruption
