#pragma once

#include <string>
#include <vector>

namespace argil::study {

/// Text with arithmetic between braces: "45: {(1 + K) / 2}, 90: {K}".
class Formula {
public:
  /// Throws ValueError.
  explicit Formula(std::string_view text);

  /// The variables that it uses.
  const std::vector<std::string> &names() const { return names_; }
  /// Takes a number for each name. Gives empty text where a result is not finite.
  std::string evaluate(const std::vector<double> &numbers) const;

private:
  /// Text and expressions in turn, with text at both ends.
  std::vector<std::string> pieces_;
  std::vector<std::string> names_;
};

} // namespace argil::study
