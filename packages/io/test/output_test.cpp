#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmath>

#include "pommel/io/json.hpp"
#include "pommel/io/output_file.hpp"
#include "pommel/io/plots.hpp"
#include "pommel/io/svg.hpp"
#include "pommel/io/table.hpp"
#include "scratch.hpp"

namespace Pommel::IO::Testing {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;
using Output = Scratch;

void put(const std::string& path, const std::string& content) {
  OutputFile file(path);
  file.write(content);
  file.commit();
}

TEST_F(Output, AppearsWholeOrNotAtAll) {
  save("old", "x");
  fs::permissions(path("x"), fs::perms::owner_read | fs::perms::owner_write);
  OutputFile(path("x")).write(std::string(1000000, 'a'));
  OutputFile::probe(path("x"));
  OutputFile::probe(path("y"));
  EXPECT_EQ(load("x"), "old");
  EXPECT_EQ(fileCount(), 1);
  put(path("x"), "new");
  EXPECT_EQ(load("x"), "new");
  EXPECT_EQ(fileCount(), 1);
  EXPECT_EQ(fs::status(path("x")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST_F(Output, RefusesUnwritablePathsEarly) {
  expectError([&] { OutputFile::probe(path("absent/x")); }, "absent/x: No such file");
  expectError([&] { OutputFile::probe(path("")); }, "directory");
  expectError([&] { OutputFile::probe(save("", "x") + "/y"); }, "Not a directory");
  expectError([&] { OutputFile::probe(path(std::string(300, 'x'))); }, "too long");
  expectError([&] { OutputFile::probe(""); }, "empty");
  fs::create_symlink("loop", path("loop"));
  expectError([&] { OutputFile::probe(path("loop")); }, "symbolic links");
}

TEST_F(Output, KeepsLinksPipesAndDescriptors) {
  fs::create_symlink("target", path("link"));
  put(path("link"), "through ");
  EXPECT_TRUE(fs::is_symlink(path("link")));

  const int appended = open(path("target").c_str(), O_WRONLY | O_APPEND);
  fs::create_symlink(text("/dev/fd/", appended), path("stdout"));
  put(path("stdout"), "and on");
  close(appended);
  EXPECT_EQ(load("target"), "through and on");

  ASSERT_EQ(mkfifo(path("pipe").c_str(), 0600), 0);
  OutputFile::probe(path("pipe"));
  const int reader = open(path("pipe").c_str(), O_RDONLY | O_NONBLOCK);
  put(path("pipe"), "flow");
  std::string received(4, ' ');
  EXPECT_EQ(read(reader, received.data(), received.size()), 4);
  close(reader);
  EXPECT_EQ(received, "flow");
  EXPECT_TRUE(fs::is_fifo(path("pipe")));
}

TEST(Json, TextStaysText) {
  EXPECT_EQ(Json("a\"\\\n\x01é\xFF\xED\xA0\x80").dump(), "\"a\\\"\\\\\\n\\u0001é\uFFFD\uFFFD\"\n");
  Json report = Json::object();
  report.set("n", 1).set("x", std::vector<double>{0.1, NAN, -HUGE_VAL}).set("n", 3000000000LL);
  report.set("parts", Json::array().append(Json::object().set("ok", true)).append(Json::object()));
  EXPECT_EQ(report.dump(),
            "{\n  \"n\": 3000000000,\n  \"x\": [0.1, null, null],\n  \"parts\": [\n    {\n      \"ok\": "
            "true\n    },\n    {}\n  ]\n}\n");
}

TEST(Table, AlignsAndQuotes) {
  Table table({"name", "value"});
  table.addRow({"α, \"β\"", -1.0 / 3});
  table.addRow({"=1\n2", 12});
  table.addRow({"none"});
  EXPECT_EQ(table.aligned(), "name      value\nα, \"β\"  -0.3333\n=1 2         12\nnone\n");
  EXPECT_EQ(table.csv(), "name,value\n\"α, \"\"β\"\"\",-0.3333333333333333\n\"'=1\n2\",12\nnone,\n");
}

TEST(Scale, PlacesValuesBetweenRoundEnds) {
  const Scale logarithmic({2e-4, 0, -1, NAN, 0.5}, true);
  EXPECT_DOUBLE_EQ(logarithmic.share(1e-2), 0.5);
  EXPECT_EQ(logarithmic.ticks().front().label, "1e-4");
  EXPECT_DOUBLE_EQ(Scale({1, 39}, false).share(10), 0.25);
  for (const double only : {0.0, 1.0, 1e-20, -3e200}) {
    const Scale scale({only, only * (1 + 1e-15)}, false);
    EXPECT_NEAR(scale.share(only), 0.5, 0.2) << only;
    EXPECT_LE(scale.ticks().size(), 11);
  }
}

TEST(Plots, EscapeTextAndSkipWhatCannotBeShown) {
  const std::string name = "<b>&\x01";
  const std::vector<double> values{1, 0, NAN, INFINITY, 1e-8};
  const std::vector<std::string> labels(values.size(), name);
  const Plot plot{name, {name}, {name, true}, {{name, {1, 2, 3, 4, 5}, values}}};
  for (const std::string& svg : {linePlot(plot), scatterPlot(plot),
                                 heatMap({name, name, name, {name, true}, labels, {name}, {values}}),
                                 barChart({name, {name}, labels, {{name, values}}, 1})}) {
    EXPECT_THAT(svg, HasSubstr("&lt;b&gt;&amp; </text>"));
    for (const char* flaw : {"<b>", "\x01", "nan", "inf"}) EXPECT_THAT(svg, Not(HasSubstr(flaw)));
  }
  for (const std::string& svg : {linePlot({}), heatMap({}), barChart({})})
    EXPECT_THAT(svg, Not(HasSubstr("nan")));
}

}  // namespace
}  // namespace Pommel::IO::Testing
