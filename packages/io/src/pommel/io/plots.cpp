#include "pommel/io/plots.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <set>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/svg.hpp"

namespace Pommel::IO {
namespace {

constexpr double topMargin = 48;
constexpr double bottomMargin = 54;
constexpr double legendPitch = 20;
constexpr double markRowHeight = 14;
constexpr const char* gridColour = "#e3e3e3";
constexpr const char* frameColour = "#555555";

/// Okabe and Ito's colours, which stay apart with colour blindness.
const char* colourOf(std::size_t series) {
  constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
  return colours[series % colours.size()];
}

/// From pale yellow through green to dark blue.
std::string shadeOf(double share) {
  constexpr std::array<std::array<double, 3>, 3> stops{{{252, 246, 189}, {72, 170, 160}, {24, 42, 104}}};
  const std::size_t lower = share < 0.5 ? 0 : 1;
  const double t = 2 * share - static_cast<double>(lower);
  const auto channel = [&](std::size_t c) {
    return std::lround((1 - t) * stops[lower][c] + t * stops[lower + 1][c]);
  };
  return text("rgb(", channel(0), ',', channel(1), ',', channel(2), ')');
}

std::string brief(double value) {
  return text(std::setprecision(
                  std::abs(value) >= 100 && std::abs(value) < 1e5 && value == std::round(value) ? 5 : 3),
              value);
}

template <class Items, class Words>
double widest(const Items& items, const Words& wordsOf) {
  double width = 0;
  for (const auto& item : items) width = std::max(width, Svg::widthOf(wordsOf(item)));
  return width;
}

double widest(const std::vector<std::string>& labels) {
  return widest(labels, [](const std::string& label) { return label; });
}

double widest(const Scale& scale) {
  return widest(scale.ticks(), [](const Scale::Tick& tick) { return tick.label; });
}

template <class Named>
double legendWidth(const std::vector<Named>& series) {
  const double names = widest(series, [](const Named& one) { return one.name; });
  return names > 0 ? names + 64 : 32;
}

/// The rectangle that holds the data.
struct Frame {
  double left;
  double width;
  double height;
  double top = topMargin;

  Position at(double xShare, double yShare) const {
    return {left + xShare * width, top + (1 - yShare) * height};
  }
  double right() const { return left + width; }
  double bottom() const { return top + height; }
  Position legendEntry(std::size_t i) const {
    return {right() + 28, top + 8 + legendPitch * static_cast<double>(i)};
  }

  Svg canvas(const std::string& title, double rightMargin, std::size_t legendEntries = 0) const {
    return {right() + rightMargin, std::max(bottom() + bottomMargin, legendEntry(legendEntries).y), title};
  }
  void drawXTicks(Svg& svg, const Scale& scale) const {
    for (const Scale::Tick& tick : scale.ticks()) {
      svg.line({at(tick.share, 0), at(tick.share, 1)}, gridColour);
      svg.label({at(tick.share, 0).x, bottom() + 14}, tick.label, Anchor::middle);
    }
  }
  void drawYTicks(Svg& svg, const Scale& scale) const {
    for (const Scale::Tick& tick : scale.ticks()) {
      svg.line({at(0, tick.share), at(1, tick.share)}, gridColour);
      svg.label({left - 8, at(0, tick.share).y}, tick.label, Anchor::end);
    }
  }
  void drawBorder(Svg& svg, const std::string& xLabel, const std::string& yLabel) const {
    svg.rectangle(at(0, 1), width, height, "none", frameColour);
    svg.label({left + width / 2, bottom() + 36}, xLabel, Anchor::middle);
    svg.uprightLabel({18, top + height / 2}, yLabel);
  }
};

void drawSeries(Svg& svg, const Series& series, std::size_t number, bool joinedUp, const Frame& frame,
                const Scale& x, const Scale& y) {
  constexpr std::size_t mostMarkersOnALine = 40;
  std::vector<Position> run;
  // A spectrum has many equal points: one marker serves them all.
  std::set<std::pair<long, long>> marked;
  const auto mark = [&](Position point) {
    if (marked.emplace(std::lround(point.x), std::lround(point.y)).second)
      svg.marker(point, number, colourOf(number), joinedUp);
  };
  const std::size_t count = std::min(series.x.size(), series.y.size());
  for (std::size_t i = 0; i <= count; ++i) {
    if (i < count && x.shows(series.x[i]) && y.shows(series.y[i])) {
      run.push_back(frame.at(x.share(series.x[i]), y.share(series.y[i])));
      if (!joinedUp || count <= mostMarkersOnALine) mark(run.back());
      continue;
    }
    if (joinedUp) svg.line(run, colourOf(number), 1.8);
    if (!run.empty()) mark(run.back());
    run.clear();
  }
}

/// The names of the x marks descend in steps above the frame, where no curve or later mark crosses them.
void drawMarks(Svg& svg, const Plot& plot, const Frame& frame, const Scale& x, const Scale& y) {
  double level = topMargin - 9;
  for (const Mark& mark : plot.xMarks) {
    level += markRowHeight;
    if (!x.shows(mark.value)) continue;
    const Position foot = frame.at(x.share(mark.value), 0);
    svg.line({foot, {foot.x, level - 5}}, frameColour, 1, true);
    svg.label({foot.x + 4, level}, mark.name, Anchor::start);
  }
  for (const Mark& mark : plot.yMarks) {
    if (!y.shows(mark.value)) continue;
    const Position start = frame.at(0, y.share(mark.value));
    svg.line({start, frame.at(1, y.share(mark.value))}, colourOf(1), 1.4, true);
    svg.label({start.x + 6, start.y - 9}, mark.name, Anchor::start, text("fill='", colourOf(1), '\''));
  }
}

Svg pointPlot(const Plot& plot, bool joinedUp) {
  std::vector<double> xs = plot.x.including;
  std::vector<double> ys = plot.y.including;
  for (const Series& series : plot.series) {
    xs.insert(xs.end(), series.x.begin(), series.x.end());
    ys.insert(ys.end(), series.y.begin(), series.y.end());
  }
  for (const Mark& mark : plot.xMarks) xs.push_back(mark.value);
  for (const Mark& mark : plot.yMarks) ys.push_back(mark.value);
  const Scale x(xs, plot.x.logarithmic);
  const Scale y(ys, plot.y.logarithmic);
  const Frame frame{widest(y) + 44, std::max(520.0, (widest(x) + 8) * static_cast<double>(x.ticks().size())),
                    340, topMargin + markRowHeight * static_cast<double>(plot.xMarks.size())};
  double overhang = 0;
  for (const Mark& mark : plot.xMarks) {
    if (x.shows(mark.value))
      overhang = std::max(overhang, Svg::widthOf(mark.name) + 12 - (1 - x.share(mark.value)) * frame.width);
  }
  Svg svg = frame.canvas(plot.title, std::max(legendWidth(plot.series), overhang), plot.series.size());
  frame.drawXTicks(svg, x);
  frame.drawYTicks(svg, y);
  frame.drawBorder(svg, plot.x.label, plot.y.label);
  drawMarks(svg, plot, frame, x, y);
  for (std::size_t s = 0; s < plot.series.size(); ++s) {
    drawSeries(svg, plot.series[s], s, joinedUp, frame, x, y);
    if (plot.series[s].name.empty()) continue;
    const Position key = frame.legendEntry(s);
    if (joinedUp) svg.line({{key.x - 11, key.y}, {key.x + 11, key.y}}, colourOf(s), 1.8);
    svg.marker(key, s, colourOf(s), joinedUp);
    svg.label({key.x + 18, key.y}, plot.series[s].name, Anchor::start);
  }
  return svg;
}

void drawColourBar(Svg& svg, const Frame& frame, const Scale& scale, const std::string& label) {
  constexpr int steps = 64;
  const Frame bar{frame.right() + 20, 14, frame.height};
  for (int i = 0; i < steps; ++i) {
    svg.rectangle(bar.at(0, (i + 1.0) / steps), bar.width, bar.height / steps + 0.2,
                  shadeOf((i + 0.5) / steps));
  }
  for (const Scale::Tick& tick : scale.ticks())
    svg.label({bar.right() + 6, bar.at(0, tick.share).y}, tick.label, Anchor::start);
  svg.uprightLabel({bar.right() + widest(scale) + 22, bar.at(0, 0.5).y}, label);
}

double valueAt(const std::vector<double>& values, std::size_t i) {
  return i < values.size() ? values[i] : NAN;
}

}  // namespace

std::string linePlot(const Plot& plot) { return pointPlot(plot, true).finish(); }

std::string scatterPlot(const Plot& plot) { return pointPlot(plot, false).finish(); }

std::string scatterPanels(const std::vector<Plot>& plots) {
  std::vector<Svg> panels;
  Position extent{0, 0};
  for (const Plot& plot : plots) {
    const Position size = panels.emplace_back(pointPlot(plot, false)).size();
    extent = {std::max(extent.x, size.x), extent.y + size.y};
  }
  Svg page(extent.x, extent.y, "");
  double top = 0;
  for (const Svg& panel : panels) {
    page.place(panel, top);
    top += panel.size().y;
  }
  return page.finish();
}

std::string heatMap(const HeatMap& map) {
  std::vector<double> values;
  for (const auto& row : map.values) values.insert(values.end(), row.begin(), row.end());
  const Scale scale(values, map.value.logarithmic);
  const auto columns = static_cast<double>(std::max<std::size_t>(map.xTicks.size(), 1));
  const auto rows = static_cast<double>(std::max<std::size_t>(map.yTicks.size(), 1));
  const double cellWidth = std::max(std::max(widest(map.xTicks), widest(values, brief)) + 8, 440 / columns);
  const double cellHeight = std::max(20.0, 300 / rows);
  const Frame frame{widest(map.yTicks) + 44, cellWidth * columns, cellHeight * rows};
  Svg svg = frame.canvas(map.title, widest(scale) + 76);
  const auto centre = [&](std::size_t i, std::size_t j) {
    return frame.at((static_cast<double>(i) + 0.5) / columns, (static_cast<double>(j) + 0.5) / rows);
  };
  for (std::size_t j = 0; j < map.yTicks.size(); ++j) {
    svg.label({frame.left - 8, centre(0, j).y}, map.yTicks[j], Anchor::end);
    for (std::size_t i = 0; i < map.xTicks.size(); ++i) {
      const double value = j < map.values.size() ? valueAt(map.values[j], i) : NAN;
      const bool shown = scale.shows(value);
      const Position middle = centre(i, j);
      svg.rectangle({middle.x - cellWidth / 2, middle.y - cellHeight / 2}, cellWidth, cellHeight,
                    shown ? shadeOf(scale.share(value)) : gridColour, "white");
      svg.label(middle, shown ? brief(value) : "–", Anchor::middle,
                shown && scale.share(value) > 0.6 ? "fill='white'" : "");
    }
  }
  for (std::size_t i = 0; i < map.xTicks.size(); ++i)
    svg.label({centre(i, 0).x, frame.bottom() + 14}, map.xTicks[i], Anchor::middle);
  frame.drawBorder(svg, map.xLabel, map.yLabel);
  drawColourBar(svg, frame, scale, map.value.label);
  return svg.finish();
}

std::string barChart(const BarChart& chart) {
  constexpr double barHeight = 16;
  constexpr double gap = 12;
  // Room for the longest bar's label, and a start for the shortest on a logarithmic axis.
  std::vector<double> extent{0, chart.reference.value_or(0)};
  for (const Bars& bars : chart.series) {
    for (const double value : bars.values)
      extent.insert(extent.end(), {0.8 * value, (chart.value.logarithmic ? 2 : 1.1) * value});
  }
  const Scale scale(extent, chart.value.logarithmic);
  const double pitch = barHeight * static_cast<double>(chart.series.size()) + gap;
  const Frame frame{widest(chart.categories) + 24, 520,
                    pitch * static_cast<double>(chart.categories.size()) + gap};
  Svg svg = frame.canvas(chart.title, legendWidth(chart.series), chart.series.size());
  frame.drawXTicks(svg, scale);
  const auto xOf = [&](double value) { return frame.at(scale.share(value), 0).x; };
  const double base = chart.value.logarithmic ? frame.left : xOf(0);
  if (chart.reference && scale.shows(*chart.reference)) {
    svg.line({{xOf(*chart.reference), topMargin}, {xOf(*chart.reference), frame.bottom()}}, frameColour, 1,
             true);
  }
  for (std::size_t c = 0; c < chart.categories.size(); ++c) {
    const double top = topMargin + gap + pitch * static_cast<double>(c);
    svg.label({frame.left - 8, top + (pitch - gap) / 2}, chart.categories[c], Anchor::end);
    for (std::size_t s = 0; s < chart.series.size(); ++s) {
      const double value = valueAt(chart.series[s].values, c);
      const double tip = scale.shows(value) ? xOf(value) : base;
      const double y = top + barHeight * static_cast<double>(s);
      svg.rectangle({std::min(base, tip), y + 1}, std::abs(tip - base), barHeight - 2, colourOf(s));
      svg.label({std::max(base, tip) + 4, y + barHeight / 2}, std::isfinite(value) ? brief(value) : "–",
                Anchor::start);
    }
  }
  for (std::size_t s = 0; s < chart.series.size(); ++s) {
    if (chart.series[s].name.empty()) continue;
    const Position key = frame.legendEntry(s);
    svg.rectangle({key.x - 6, key.y - 6}, 12, 12, colourOf(s));
    svg.label({key.x + 14, key.y}, chart.series[s].name, Anchor::start);
  }
  frame.drawBorder(svg, chart.value.label, "");
  return svg.finish();
}

}  // namespace Pommel::IO
