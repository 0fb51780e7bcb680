#pragma once

#include <string>
#include <string_view>

namespace argil::input {

/// With plain characters for typographic minus signs, and for the full-width digits, letters and
/// marks of East Asian keyboards. For numbers and headings: names and paths must stay as typed.
std::string plain_characters(std::string_view text);

} // namespace argil::input
