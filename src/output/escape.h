#pragma once

#include <string>
#include <string_view>

namespace argil::output {

/// Text that stays text in HTML and XML, in an attribute too.
std::string escape_markup(std::string_view text);

/// A CSV field that a spreadsheet shows as text, never as a formula.
std::string escape_csv(std::string_view text);

std::string base64(std::string_view bytes);

} // namespace argil::output
