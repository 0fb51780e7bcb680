#include "input/csv.h"
#include "input/text_file.h"
#include "support/refusal.h"

#include <fmt/format.h>

#include <random>

namespace argil::input {
namespace {

using test::says;

std::vector<Pair> points_of(std::string_view text) {
  return CsvTable(decode_text(text), "ground.csv", CsvHeader::optional).points();
}

std::string table_refusal(std::string_view text) {
  return test::message_of<InputError>([&] { points_of(text); });
}

TEST(Csv, ReadsEveryWayOfSavingAsTheCleanOne) {
  const std::vector<Pair> expected = {{0, 0}, {12.5, -3}, {1250, 7.25}};
  for (const char *text : {
           "x,y\n0,0\n12.5,-3\n1250,7.25\n",
           "0,0\n12.5,-3\n1250,7.25",
           "\uFEFFX,Y\r\n0,0\r\n12.5,\u22123\r\n1250,7.25\r\n",
           "x;y\n0;0\n12,5;-3\n1250;7,25\n",
           "x;y\n0,00;0,00\n12,50;-3,00\n1.250,00;7,25\n",
           "x;y\n0,000;0,000\n12,500;-3,000\n1\u00A0250,000;7,250\n",
           "x\ty\n0\t0\n12,5\t-3\n1250\t7,25\n",
           "x|y\n0|0\n12.5|-3\n1250|7.25\n",
           "x   y\n  0   0\n12.5 -3\n1250  7.25\n",
           "0 0\n12,5 -3\n1250 7,25\n",
           "x, y\n0, 0\n12.5, -3\n1250, 7.25\n",
           "\"x\",\"y\"\n\"0\",\"0\"\n\"12,5\",\"-3\"\n\"1250\",\"7,25\"\n",
           "x,y\n0,0\n12.5,-3\n\"1,250\",7.25\n",
           "sep=;\nx;y\n0;0\n12,5;-3\n1250;7,25\n",
           "Section A, north;;\n;;\nx;y;\n0;0;\n;;\n12,5;-3;\n1250;7,25;\n;;\n\n",
           "Section 4\nDate:,2020\n\nx,y\n0,0\n12.5,-3\n1250,7.25\n",
           "Section 4\n0,0\n12.5,-3\n1250,7.25\n",
           "# Surveyed; in May\nx,y\n0,0\n# The toe\n12.5,-3\n1250,7.25\n",
           ",x,y\n,0,0\n,12.5,-3\n,1250,7.25\n",
           ",x,y\n0,0,0\n1,12.5,-3\n2,1250,7.25\n",
           "Point,y,x,Note\nA,0,0\nB,-3,12.5,\"toe, \"\"wet\"\"\nground\"\nC,7.25,1250\n",
           "x (cm),y [m]\n0,0\n1250,-3\n125000,7.25\n",
           "x / cm;y_m\n0;0\n1250;-3\n125000;7,25\n",
           "x,y\ncm,m\n0,0\n1250,-3\n125000,7.25\n",
           "x (cm),y\n0,0\n12.5 m,-3\n1.25e5,7.25\n",
           "x,y,z\n0,4,0\n12.5,4,-3\n1250,4,7.25\n",
           "x（cm）,y\n0,0\n１２５０,－３\n125000,７．２５\n",
           "Elevation,Chainage\n0,0\n-3,12.5\n7.25,1250\n",
           "Höhe über NN\nx;y\n0;0\n12,5;-3\n1250;7,25\n",
       })
    EXPECT_EQ(points_of(text), expected) << text;
}

TEST(Csv, NamesTheLineAndTheCauseOfAFault) {
  EXPECT_THAT(table_refusal("x,y\n0,0\n\n12,5,3\n"), says("ground.csv:4:", "decimal comma"));
  EXPECT_THAT(table_refusal("0,5,1,5\n2,5,3,5\n"), says("ground.csv:1:", "decimal commas"));
  EXPECT_THAT(table_refusal("x,y\n0,0\n1,abc\n"),
              says("ground.csv:3:", "y = \"abc\"", "not a number"));
  EXPECT_THAT(table_refusal("0,0\nten,five\n3,4\n"), says("ground.csv:2:", "\"ten\""));
  EXPECT_THAT(table_refusal("x,y\n0,0\n#N/A,1\n"), says("ground.csv:3:", "#N/A"));
  EXPECT_THAT(table_refusal("x,y\n0,0\n1,\n"), says("ground.csv:3:", "empty"));
  EXPECT_THAT(table_refusal("x,y\n0,0\n\"1,250\",1\n"), says("ground.csv:3:", "thousands"));
  EXPECT_THAT(table_refusal("x;y\n0,5;0\n1.250;1\n"), says("ground.csv:3:", "thousands"));
  EXPECT_THAT(table_refusal("x (kPa),y\n0,0\n"), says("ground.csv:2:", "unit of stress"));
  EXPECT_THAT(table_refusal("x,y\n0,\"0\n1,1\n"), says("ground.csv:2:", "never closed"));
  EXPECT_THAT(table_refusal("x,X,y\n0,0,0\n"), says("ground.csv:1:", "mean the same"));
  EXPECT_THAT(table_refusal("x,y,z\n0,0,0\n1,1,1\n"), says("three coordinates"));
  EXPECT_THAT(table_refusal("x,depth\n0,0\n1,1\n"), says("downward"));
  EXPECT_THAT(table_refusal("Point,x,y\nA,1,2\nTotal,1,2\n"), says("ground.csv:3:", "sum up"));
  EXPECT_THAT(table_refusal("x,y\n"), says("no rows"));
  EXPECT_THAT(table_refusal(""), says("no rows"));
}

TEST(Csv, RefusesWhatPassesItsLimits) {
  std::string rows;
  for (int row = 0; row < 500'001; ++row)
    rows += "1,2\n";
  EXPECT_THAT(table_refusal(rows), says("limit of 1000000 cells"));
  EXPECT_THAT(table_refusal("1" + std::string(2000, ',') + "2"), says("limit of 1000 columns"));
}

TEST(Csv, GivesCellsAsTheValuesOfKeys) {
  const CsvTable table("Material clay/Cohesion (MPa);Material clay/Model;Ratios\n"
                       "0,045;mohr-coulomb;\"45: 0.7; 90: 0.5\"\n1,250;;\n",
                       "study.csv");
  ASSERT_EQ(table.row_count(), 2);
  const std::size_t cohesion = table.column({"material clay/cohesion"});
  EXPECT_DOUBLE_EQ(parse_number(table.value(0, cohesion), Quantity::stress), 45);
  EXPECT_DOUBLE_EQ(parse_number(table.value(1, cohesion), Quantity::stress), 1250);
  EXPECT_EQ(table.value(0, 1), "mohr-coulomb");
  EXPECT_EQ(table.value(0, 2), "45: 0.7; 90: 0.5");
  EXPECT_EQ(table.value(1, 2), "");
  EXPECT_THAT(test::message_of<InputError>([&] { table.column({"Angle"}); }),
              says("study.csv:1:", "\"Angle\"", "Ratios"));
}

TEST(Csv, ReadsOneColumnWithDecimalCommas) {
  const CsvTable table("A title\nFriction angle\n12,5\n30\n", "study.csv");
  ASSERT_EQ(table.row_count(), 2);
  EXPECT_EQ(table.number(0, table.column({"friction_angle"}), Quantity::angle), 12.5);
}

TEST(Csv, RefusesACommentWithNoTable) {
  EXPECT_THAT(
      test::message_of<InputError>([] { CsvTable("#;\"\"", "a.csv", CsvHeader::required); }),
      says("a.csv", "no rows"));
}

TEST(Csv, ReadsRandomTablesBackExactly) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-2000, 2000);
  for (int trial = 0; trial < 500; ++trial) {
    const char separator = ",;\t"[random() % 3];
    const std::string quote = random() % 2 == 0 ? "\"" : "";
    const bool commas = (separator != ',' || !quote.empty()) && random() % 2 == 0;
    std::string text = random() % 2 == 0 ? "The title\n\n" : "";
    if (random() % 2 == 0)
      text += fmt::format("{1}x{1}{0}{1}y{1}\n", separator, quote);
    std::vector<Pair> expected(3 + random() % 10);
    for (Pair &point : expected)
      for (const int axis : {0, 1}) {
        point[axis] = coordinate(random);
        std::string cell = fmt::format("{}", point[axis]);
        std::replace(cell.begin(), cell.end(), '.', commas ? ',' : '.');
        text += fmt::format("{0}{1}{0}{2}", quote, cell, axis == 0 ? separator : '\n');
      }
    ASSERT_EQ(points_of(text), expected) << text;
  }
}

} // namespace
} // namespace argil::input
