#pragma once

#include "input/error.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>

/// Each target defines this. To refuse the bytes with a message is right; all else is a finding.
void fuzz(std::string_view bytes);

inline void require(bool holds, const char *what) {
  if (holds)
    return;
  std::fprintf(stderr, "Not true: %s\n", what);
  std::abort();
}

// NOLINTNEXTLINE(misc-definitions-in-headers): each target is a program of one file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  try {
    fuzz({reinterpret_cast<const char *>(data), size});
  } catch (const argil::input::InputError &) {
  } catch (const argil::input::ValueError &) {
  }
  return 0;
}
