#include "input/parameter_file.h"
#include "input/text.h"
#include "input/text_file.h"
#include "support/refusal.h"
#include "support/scratch_folder.h"

#include <fmt/format.h>

#include <random>

namespace argil::input {
namespace {

using test::says;

constexpr Scope scope{"Layer *"};
const Key<double> strength(scope, "Shear strength", number(Quantity::stress, positive), required,
                           "");
const Key<double> dip(scope, "Dip", number(Quantity::angle), "0", "");
const Key<std::string> kind(scope, "Kind", choice({"over-consolidated", "soft"}), "soft", "");
const Key<std::filesystem::path> log_file(scope, "Log", path(), no_default, "");

const std::string clean = "subsection Layer Löss\n"
                          "  set Shear strength = 12.5\n"
                          "  set Dip = -30°\n"
                          "  set Kind = over-consolidated\n"
                          "end\n";

std::string understand(Section root) {
  root.refuse_unknown_keys();
  for (Section *layer : root.subsections("Layer")) {
    layer->get(strength);
    layer->get(dip);
    layer->get(kind);
    layer->find(log_file);
  }
  return root.as_understood();
}

std::string understand(std::string_view bytes) {
  return understand(parse_parameters(decode_text(bytes), "case.prm"));
}

std::string refusal(std::string_view text) {
  return test::message_of<InputError>([&] { understand(text); });
}

std::string latin1(const std::string &text) {
  return replace_all(replace_all(text, "ö", "\xF6"), "°", "\xB0");
}

std::string widened(const std::string &text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char letter : latin1(text))
    bytes.append(big_endian ? width - 1 : 0, '\0')
        .append(1, letter)
        .append(big_endian ? 0 : width - 1, '\0');
  return bytes;
}

std::string repeated(int count, std::string_view pattern) {
  std::string text;
  for (int i = 0; i < count; ++i)
    text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

TEST(ParameterFile, ReadsEveryWayOfSavingAsTheCleanOne) {
  const std::string expected = understand(clean);
  ASSERT_THAT(expected, says("Layer Löss", "= 12.5\n", "= -30\n", "= over-consolidated\n"));
  const std::pair<const char *, std::string> forms[] = {
      {"byte-order mark", "\uFEFF" + clean},
      {"UTF-16 LE", "\xFF\xFE" + widened(clean, 2, false)},
      {"UTF-16 BE", "\xFE\xFF" + widened(clean, 2, true)},
      {"UTF-32", std::string("\xFF\xFE\0\0", 4) + widened(clean, 4, false)},
      {"CRLF", replace_all(clean, "\n", "\r\n")},
      {"CR", replace_all(clean, "\n", "\r")},
      {"tabs", replace_all(clean, " ", "\t")},
      {"non-breaking spaces", replace_all(clean, " ", "\u00A0")},
      {"more spaces", replace_all(replace_all(clean, " ", "   "), "\n", " \n\n")},
      {"no spaces", replace_all(clean, " = ", "=")},
      {"letter case", "SUBSECTION Layer Löss\nSet SHEAR STRENGTH = 12.5\nset dip = -30\n"
                      "set kind = Over-Consolidated\nEnd\n"},
      {"typographic minus", replace_all(clean, "-30", "\u221230")},
      {"typographic dash", replace_all(clean, "-", "\u2013")},
      {"decimal comma", replace_all(clean, "12.5", "12,5")},
      {"no final newline", clean.substr(0, clean.size() - 1)},
      {"comments", replace_all(clean, "\n", " # set Dip = 3 \\\n")},
      {"continued line", replace_all(clean, "= 12.5", "= \\\r\n   12.5")}};
  for (const auto &[name, bytes] : forms)
    EXPECT_EQ(understand(bytes), expected) << name;
}

TEST(ParameterFile, GuessesNoEncoding) {
  for (const std::string &bytes : {latin1(clean), widened(clean, 2, false), std::string("a\xC3")})
    EXPECT_THAT(test::message_of<ValueError>([&] { decode_text(bytes); }), says("line 1", "UTF-8"));
  EXPECT_EQ(decode_text(""), "");
}

TEST(ParameterFile, KeepsAnyNameAndReproducesItself) {
  for (const char *name : {"глина", "粘土 2", "طين", "<b>&\"", "=1+1", "{0}", "a/b", "no. \\# 3"}) {
    const std::string first = understand(replace_all(clean, "Löss", name));
    EXPECT_THAT(first, says(fmt::format("subsection Layer {}\n", name)));
    EXPECT_EQ(understand(first), first);
  }
}

TEST(ParameterFile, NamesTheFileTheLineAndTheRemedy) {
  const auto with = [](const char *from, const char *to) {
    return refusal(replace_all(clean, from, to));
  };
  EXPECT_THAT(with("Shear strength", "Sheer strenght"),
              says("case.prm:2:", "mean \"Shear strength\""));
  EXPECT_THAT(with("Layer", "Layre"), says("case.prm:1:", "mean \"Layer Löss\""));
  EXPECT_THAT(with("set Kind", "set DIP"), says("case.prm:4:", "repeated", "case.prm:3"));
  EXPECT_THAT(with("12.5", "-1"), says("case.prm:2:", "-1", "above 0"));
  EXPECT_THAT(with("12.5", "12,500"), says("case.prm:2:", "decimal comma"));
  EXPECT_THAT(with("12.5", "3 m"), says("case.prm:2:", "unit of length"));
  EXPECT_THAT(with("12.5", ""), says("case.prm:2:", "value is missing"));
  EXPECT_THAT(with("set Shear", "# set Shear"), says("case.prm:1:", "set Shear strength = "));
  EXPECT_THAT(with("over-consolidated", "sotf"), says("case.prm:4:", "mean \"soft\""));
  EXPECT_THAT(with("set Dip", "Dip"), says("case.prm:3:", "set Key = value"));
  EXPECT_THAT(with("end", ""), says("case.prm:1:", "never closed"));
  EXPECT_THAT(refusal(clean + "end"), says("case.prm:6:", "closes no subsection"));
  EXPECT_THAT(refusal(clean + "set Dip = 3"), says("case.prm:6:", "belongs in subsection Layer"));
  EXPECT_THAT(test::message_of<ValueError>([] { decode_text("a\nb\x01"); }),
              says("line 2", "UTF-8"));
}

TEST(ParameterFile, WarnsOfAKeyThatIsNeverRead) {
  Section root = parse_parameters(clean, "case.prm");
  root.subsections("Layer")[0]->get(strength);
  root.subsections("Layer")[0]->get(kind);
  EXPECT_THAT(root.warnings(), testing::ElementsAre(says("case.prm:3:", "no effect")));
}

TEST(ParameterFile, RefusesTwoStagesOfOneName) {
  const auto warnings_of = [](const std::vector<std::string> &titles) {
    std::string text;
    for (const std::string &title : titles)
      text += fmt::format("subsection {}\nend\n", title);
    return parse_parameters(text, "case.prm").warnings();
  };
  EXPECT_THAT(test::message_of<InputError>([&] {
                warnings_of({"Stage dig", "Stage wait", "stage  DIG"});
              }),
              says("case.prm:5:", "Stage dig", "case.prm:1"));
  EXPECT_THAT(warnings_of({"Layer a", "Stage a", "Layer a", "Stage b"}), testing::IsEmpty());
}

TEST(ParameterFile, SaysThatARepeatedKeyMayBelongToAnotherSubsection) {
  EXPECT_THAT(test::message_of<InputError>([] { parse_parameters(clean + clean); }),
              says("input:7:", "repeated", "a name of its own"));
}

TEST(ParameterFile, TakesOverridesWhateverTheNameHolds) {
  for (const char *name : {"Löss", "=1+1", "a/b"}) {
    Section root = parse_parameters(replace_all(clean, "Löss", name));
    apply_override(root, fmt::format("layer {}/shear strength = 1 MPa", name));
    EXPECT_THAT(understand(std::move(root)), says("= 1000\n")) << name;
  }
  Section root = parse_parameters(clean);
  EXPECT_THAT(test::message_of<InputError>([&] { apply_override(root, "Dip"); }), says("--set"));
}

TEST(ParameterFile, FindsPathsFromTheFileInWhichTheyStand) {
  const test::ScratchFolder folder;
  const auto log = std::filesystem::canonical(folder.write("site data/bore hole.csv", ""));
  folder.write("site data/layers.prm", replace_all(clean, "end", "set Log = bore hole.csv\nend"));
  for (const char *line : {"include site data/layers.prm", "include \"site data\\layers.prm\""})
    EXPECT_THAT(understand(read_parameter_file(folder.write("main.prm", line))),
                says(log.string()));
}

TEST(ParameterFile, RefusesWhatPassesItsLimits) {
  EXPECT_THAT(refusal(repeated(100'000, "subsection a{}\n")), says(":17:", "limit of 16"));
  EXPECT_THAT(refusal(repeated(2000, "set a{} = 1\n")), says(":1001:", "limit of 1000 keys"));
  EXPECT_THAT(refusal(repeated(3000, "subsection a{}\nend\n")), says("limit of 2000 subsections"));
  EXPECT_THAT(refusal(repeated(60'000, "subsection a\nend\n")), says("limit of 100000 statements"));
  EXPECT_THAT(refusal("set " + std::string(600, 'a') + " = 1"), says("limit of 500 bytes"));

  const test::ScratchFolder folder;
  const auto reading = [](const std::filesystem::path &file) {
    return test::message_of<InputError>([&] { read_parameter_file(file); });
  };
  folder.write("b.prm", "include a.prm");
  EXPECT_THAT(reading(folder.write("a.prm", "include b.prm")), says("b.prm:1:", "includes itself"));
  for (int level = 0; level < 30; ++level)
    folder.write(fmt::format("{}.prm", level),
                 repeated(2, fmt::format("include {}.prm\n", level + 1)));
  folder.write("30.prm", "");
  EXPECT_THAT(reading(folder.path() / "0.prm"), says("limit of 100 includes"));
  EXPECT_THAT(reading(folder.write("c.prm", "\ninclude gone.prm")), says("c.prm:2:", "gone.prm"));
  EXPECT_THAT(reading(folder.path()), says("not a regular file"));
  std::filesystem::resize_file(folder.path() / "c.prm", 1U << 30U);
  EXPECT_THAT(reading(folder.path() / "c.prm"), says("16 MiB"));
}

TEST(ParameterFile, DamagedTextIsRefusedOrReproducesItself) {
  std::mt19937 random(3);
  constexpr std::string_view letters = " \t\n\\#=,.-e0159/\"{}";
  int accepted = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    // Half a letter is no text, and never reaches the parser.
    std::string text = replace_all(replace_all(clean, "ö", "o"), "°", "deg");
    for (unsigned edits = 1 + random() % 3; edits > 0; --edits) {
      const std::size_t place = random() % text.size();
      const std::size_t removed = random() % 2;
      text.replace(place, removed, 1, letters[random() % letters.size()]);
    }
    std::string first;
    try {
      first = understand(text);
    } catch (const InputError &fault) {
      ASSERT_THAT(fault.what(), testing::ContainsRegex("^case.prm:[0-9]+: ")) << text;
      continue;
    }
    ++accepted;
    ASSERT_EQ(understand(first), first) << text;
  }
  EXPECT_GT(accepted, 200);
}

} // namespace
} // namespace argil::input
