#include "output/escape.h"

#include "input/text.h"

#include <boost/beast/core/detail/base64.hpp>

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
  namespace codec = boost::beast::detail::base64;
  std::string text(codec::encoded_size(bytes.size()), '\0');
  text.resize(codec::encode(text.data(), bytes.data(), bytes.size()));
  return text;
}

} // namespace argil::output
