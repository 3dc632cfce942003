#pragma once

#include <string>
#include <vector>

/// The drawing surface and the axes that the plots share.
namespace Pommel::IO {

struct Position {
  double x;
  double y;
};

enum class Anchor { start, middle, end };

class Svg {
 public:
  Svg(double width, double height, const std::string& title);

  void rectangle(Position corner, double width, double height, const std::string& fill,
                 const char* stroke = "none");
  void line(const std::vector<Position>& points, const std::string& colour, double width = 1,
            bool dashed = false);
  /// `shape` counts round circle, square, triangle and diamond.
  void marker(Position centre, std::size_t shape, const std::string& colour, bool filled);
  /// `at` is half-way up the letters.
  void label(Position at, const std::string& words, Anchor anchor, const std::string& attributes = "");
  void uprightLabel(Position at, const std::string& words);
  /// Draws another picture with its upper edge at `top`.
  void place(const Svg& panel, double top);

  Position size() const { return size_; }
  std::string finish() const { return body_ + "</svg>\n"; }

  /// A generous estimate: the viewer chooses the font.
  static double widthOf(const std::string& words);

 private:
  Position size_;
  std::string body_;
};

/// Maps data to the interval [0, 1], whose ends are round numbers.
class Scale {
 public:
  struct Tick {
    double share;
    std::string label;
  };

  /// Ignores the values that it cannot show.
  Scale(const std::vector<double>& values, bool logarithmic);

  bool shows(double value) const;
  double share(double value) const;
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  double transformed(double value) const;

  bool logarithmic_;
  double low_ = 0;
  double high_ = 1;
  std::vector<Tick> ticks_;
};

/// Text that is safe between XML tags and in attributes.
std::string xmlEscaped(const std::string& bytes);

}  // namespace Pommel::IO
