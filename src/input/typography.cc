#include "input/typography.h"

#include "input/text.h"

namespace argil::input {

std::string plain_characters(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::string_view three_bytes = text.substr(0, 3);
    const bool is_full_width =
        three_bytes.size() == 3 && three_bytes >= "\uFF01" && three_bytes <= "\uFF5E";
    // U+FF01 to U+FF5E follow the order of ASCII, from the exclamation mark on.
    plain +=
        is_full_width ? static_cast<char>(' ' + ((text[1] & 1) << 6 | (text[2] & 0x3F))) : text[0];
    text.remove_prefix(is_full_width ? 3 : 1);
  }
  for (const std::string_view minus : {"\u2212", "\u2013", "\u2011", "\u2010"})
    plain = replace_all(plain, minus, "-");
  return plain;
}

} // namespace argil::input
