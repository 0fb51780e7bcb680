#include "input/text.h"

#include <algorithm>
#include <numeric>

namespace argil::input {
namespace {

constexpr std::string_view blanks = " \t\r\n\f\v";

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t substituted = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({substituted, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

} // namespace

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos)
    return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = 0; (at = text.find(separator)) != std::string_view::npos;) {
    pieces.push_back(trim(text.substr(0, at)));
    text.remove_prefix(at + separator.size());
  }
  pieces.push_back(trim(text));
  return pieces;
}

std::string_view take_line(std::string_view &text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(from)) != std::string_view::npos;) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::string squeeze(std::string_view text) {
  std::string result;
  for (const char letter : trim(text)) {
    if (blanks.find(letter) == std::string_view::npos)
      result += letter;
    else if (result.back() != ' ')
      result += ' ';
  }
  return result;
}

std::string fold(std::string_view text) {
  std::string result = squeeze(text);
  for (char &letter : result)
    if (letter >= 'A' && letter <= 'Z')
      letter = static_cast<char>(letter - 'A' + 'a');
  return result;
}

std::string nearest(std::string_view word, const std::vector<std::string> &candidates) {
  const std::string wanted = fold(excerpt(word));
  std::string best;
  std::size_t least = wanted.size() / 2 + 2;
  for (const std::string &candidate : candidates) {
    const std::string folded = fold(candidate);
    std::size_t distance = edit_distance(wanted, folded);
    // People leave words out: "Friction" for "Friction angle".
    if (wanted.size() >= 4 && folded.find(wanted) != std::string::npos)
      distance = std::min<std::size_t>(distance, folded.starts_with(wanted) ? 2 : 3);
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

std::string join(const std::vector<std::string> &words, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i)
    result.append(i == 0 ? "" : separator).append(words[i]);
  return result;
}

std::string excerpt(std::string_view text) {
  std::size_t length = 80;
  if (text.size() <= length)
    return std::string(text);
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    --length; // Do not cut a UTF-8 character in two.
  return std::string(text.substr(0, length)).append("...");
}

} // namespace argil::input
