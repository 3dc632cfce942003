#pragma once

#include <string>
#include <type_traits>
#include <vector>

namespace Pommel::IO {

/// A JSON value for writing. Members keep their order, numbers that are not finite become null, and bytes
/// that are not UTF-8 become U+FFFD.
class Json {
 public:
  Json() = default;
  Json(bool value) : literal_(value ? "true" : "false") {}
  Json(double value);
  template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, int> = 0>
  Json(Integer value) : literal_(std::to_string(value)) {}
  Json(const std::string& value);
  Json(const char* value) : Json(std::string(value)) {}
  template <class T>
  Json(const std::vector<T>& items) : kind_(Kind::array), items_(items.begin(), items.end()) {}

  static Json object() { return Json(Kind::object); }
  static Json array() { return Json(Kind::array); }

  /// Adds a member to an object, or replaces it.
  Json& set(const std::string& key, Json value);
  /// Adds an item to an array.
  Json& append(Json value);

  /// Indented, with a final newline.
  std::string dump() const;

 private:
  enum class Kind { literal, array, object };

  explicit Json(Kind kind) : kind_(kind) {}
  void write(std::string& out, const std::string& indent) const;

  Kind kind_ = Kind::literal;
  std::string literal_ = "null";
  std::vector<std::string> keys_;
  std::vector<Json> items_;
};

/// The shortest decimal form that reads back as `value`.
std::string shortestDecimal(double value);

}  // namespace Pommel::IO
