#include "output/escape.h"

#include "input/text.h"

#include <algorithm>
#include <cstdint>

namespace argil::output {

std::string escape_markup(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> entities[] = {
      {"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}};
  std::string result(text);
  for (const auto &[letter, entity] : entities)
    result = input::replace_all(result, letter, entity);
  return result;
}

std::string escape_csv(std::string_view text) {
  const bool formula = text.substr(0, 1).find_first_of("=+-@\t\r") == 0;
  if (!formula && text.find_first_of(",;\"\n\r") == std::string_view::npos)
    return std::string(text);
  return std::string(formula ? "\"'" : "\"")
      .append(input::replace_all(text, "\"", "\"\""))
      .append("\"");
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(bytes.size() - first, 3);
    std::uint32_t group = 0;
    for (std::size_t byte = 0; byte < count; ++byte)
      group |= std::uint32_t{static_cast<unsigned char>(bytes[first + byte])} << (16 - 8 * byte);
    for (std::size_t digit = 0; digit <= count; ++digit)
      text[first / 3 * 4 + digit] = digits[group >> (18 - 6 * digit) & 63U];
  }
  return text;
}

} // namespace argil::output
