#include "pommel/io/svg.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>

#include "pommel/base/error.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

template <class... Parts>
std::string markup(const Parts&... parts) {
  return text(std::fixed, std::setprecision(1), parts...);
}

std::string pointList(const std::vector<Position>& points) {
  std::string list;
  for (const Position& point : points) list += markup(point.x, ',', point.y, ' ');
  return list;
}

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
double roundStep(double rough) {
  const double power = std::pow(10.0, std::floor(std::log10(rough)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * power >= rough) return multiple * power;
  }
  return 10 * power;
}

std::string powerOfTen(long exponent) {
  return std::abs(exponent) <= 3 ? text(std::pow(10.0, exponent)) : text("1e", exponent);
}

}  // namespace

std::string xmlEscaped(const std::string& bytes) {
  std::string out;
  for (const char byte : printable(bytes)) {
    const std::size_t special = std::string_view("<>&\"'").find(byte);
    constexpr std::array entities{"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"};
    out += special < entities.size() ? entities[special] : std::string(1, byte);
  }
  return out;
}

Svg::Svg(double width, double height, const std::string& title)
    : size_{std::max(width, 1.3 * widthOf(title) + 32), height} {
  width = size_.x;
  body_ = markup("<svg xmlns='http://www.w3.org/2000/svg' width='", width, "' height='", height,
                 "' viewBox='0 0 ", width, ' ', height, "' font-family='sans-serif' font-size='12'>\n<title>",
                 xmlEscaped(title), "</title>\n");
  rectangle({0, 0}, width, height, "white");
  label({16, 22}, title, Anchor::start, "font-size='14' font-weight='bold'");
}

void Svg::rectangle(Position corner, double width, double height, const std::string& fill,
                    const char* stroke) {
  body_ += markup("<rect x='", corner.x, "' y='", corner.y, "' width='", width, "' height='", height,
                  "' fill='", fill, "' stroke='", stroke, "' shape-rendering='crispEdges'/>\n");
}

void Svg::line(const std::vector<Position>& points, const std::string& colour, double width, bool dashed) {
  if (points.size() < 2) return;
  body_ += markup("<polyline points='", pointList(points), "' fill='none' stroke='", colour,
                  "' stroke-width='", width, dashed ? "' stroke-dasharray='6 4'/>\n" : "'/>\n");
}

void Svg::marker(Position centre, std::size_t shape, const std::string& colour, bool filled) {
  const auto [x, y] = centre;
  const std::array<std::vector<Position>, 3> polygons{{
      {{x - 3, y - 3}, {x + 3, y - 3}, {x + 3, y + 3}, {x - 3, y + 3}},
      {{x, y - 4}, {x + 4, y + 3}, {x - 4, y + 3}},
      {{x, y - 4}, {x + 4, y}, {x, y + 4}, {x - 4, y}},
  }};
  body_ += shape % 4 == 0 ? markup("<circle cx='", x, "' cy='", y, "' r='3'")
                          : markup("<polygon points='", pointList(polygons[shape % 4 - 1]), '\'');
  body_ += markup(" fill='", filled ? colour : "none", "' stroke='", colour, "'/>\n");
}

void Svg::label(Position at, const std::string& words, Anchor anchor, const std::string& attributes) {
  constexpr std::array anchors{"start", "middle", "end"};
  body_ += markup("<text x='", at.x, "' y='", at.y + 4, "' text-anchor='",
                  anchors[static_cast<std::size_t>(anchor)], "' ", attributes, '>', xmlEscaped(words),
                  "</text>\n");
}

void Svg::uprightLabel(Position at, const std::string& words) {
  label(at, words, Anchor::middle, markup("transform='rotate(-90 ", at.x, ' ', at.y, ")'"));
}

void Svg::place(const Svg& panel, double top) {
  body_ += markup("<g transform='translate(0 ", top, ")'>\n", panel.finish(), "</g>\n");
}

double Svg::widthOf(const std::string& words) {
  return 7.2 * static_cast<double>(characterCount(printable(words)));
}

Scale::Scale(const std::vector<double>& values, bool logarithmic) : logarithmic_(logarithmic) {
  std::vector<double> shown;
  for (const double value : values) {
    if (shows(value)) shown.push_back(transformed(value));
  }
  if (!shown.empty()) {
    low_ = *std::min_element(shown.begin(), shown.end());
    high_ = *std::max_element(shown.begin(), shown.end());
  }
  const double magnitude = std::max(std::abs(low_), std::abs(high_));
  if (high_ - low_ <= 1e-6 * magnitude + 1e-290) {
    const double margin = logarithmic || magnitude < 1e-280 ? 0.5 : magnitude / 10;
    low_ -= margin;
    high_ += margin;
  }
  const bool allWhole = std::all_of(shown.begin(), shown.end(), [](double v) { return v == std::round(v); });
  const double step = std::max(roundStep((high_ - low_) / 8), logarithmic || allWhole ? 1.0 : 0.0);
  const long first = std::lround(std::floor(low_ / step + 1e-9));
  const long last = std::max(std::lround(std::ceil(high_ / step - 1e-9)), first + 1);
  low_ = static_cast<double>(first) * step;
  high_ = static_cast<double>(last) * step;
  const int digits = magnitude > 1e4 * step ? 9 : 6;
  for (long i = first; i <= last; ++i) {
    const double value = static_cast<double>(i) * step;
    ticks_.push_back({(value - low_) / (high_ - low_),
                      logarithmic ? powerOfTen(std::lround(value)) : text(std::setprecision(digits), value)});
    if (!logarithmic || high_ - low_ > 2 || i == last) continue;
    for (const double multiple : {2, 5})
      ticks_.push_back({share(multiple * std::pow(10.0, value)), text(multiple * std::pow(10.0, value))});
  }
}

bool Scale::shows(double value) const { return std::abs(value) < 1e300 && (!logarithmic_ || value > 1e-300); }

double Scale::transformed(double value) const { return logarithmic_ ? std::log10(value) : value; }

double Scale::share(double value) const { return (transformed(value) - low_) / (high_ - low_); }

}  // namespace Pommel::IO
