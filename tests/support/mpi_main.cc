#include "base/libraries.h"

#include <gtest/gtest.h>

int main(int count, char **words) {
  testing::InitGoogleTest(&count, words);
  const argil::Libraries libraries;
  return RUN_ALL_TESTS();
}
