#pragma once

#include <optional>
#include <string>
#include <vector>

/// Each function returns a whole SVG document. Values that an axis cannot show (NaN, infinite, or not
/// positive on a logarithmic axis) are left out.
namespace Pommel::IO {

struct Axis {
  std::string label;
  bool logarithmic = false;
  /// A line or scatter plot shows these values too, whatever its data.
  std::vector<double> including{};
};

struct Series {
  std::string name;
  std::vector<double> x;
  std::vector<double> y;
};

/// A named value on one axis, drawn as a dashed line across the plot.
struct Mark {
  std::string name;
  double value;
};

struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
  std::vector<Mark> xMarks{};
  std::vector<Mark> yMarks{};
};

std::string linePlot(const Plot& plot);
std::string scatterPlot(const Plot& plot);
/// Scatter plots, each with its own axes, one below the other.
std::string scatterPanels(const std::vector<Plot>& plots);

struct HeatMap {
  std::string title;
  std::string xLabel;
  std::string yLabel;
  Axis value;
  std::vector<std::string> xTicks;
  std::vector<std::string> yTicks;
  /// values[j][i] belongs to yTicks[j], from the bottom up, and xTicks[i]. Missing values are grey.
  std::vector<std::vector<double>> values;
};

std::string heatMap(const HeatMap& map);

struct Bars {
  std::string name;
  /// One for each category.
  std::vector<double> values;
};

struct BarChart {
  std::string title;
  Axis value;
  std::vector<std::string> categories;
  std::vector<Bars> series;
  /// Drawn as a dashed line.
  std::optional<double> reference;
};

/// Horizontal bars, grouped by category.
std::string barChart(const BarChart& chart);

}  // namespace Pommel::IO
