#include "pommel/io/json.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iomanip>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

std::string jsonString(const std::string& bytes) {
  std::string out = "\"";
  for (const char byte : validUtf8(bytes)) {
    if (byte == '"' || byte == '\\') {
      out += {'\\', byte};
    } else if (byte == '\n') {
      out += "\\n";
    } else if (static_cast<unsigned char>(byte) < 0x20) {
      out += text("\\u", std::hex, std::setw(4), std::setfill('0'), static_cast<int>(byte));
    } else {
      out += byte;
    }
  }
  return out + '"';
}

}  // namespace

std::string shortestDecimal(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

Json::Json(double value) : literal_(std::isfinite(value) ? shortestDecimal(value) : "null") {}

Json::Json(const std::string& value) : literal_(jsonString(value)) {}

Json& Json::set(const std::string& key, Json value) {
  if (kind_ != Kind::object) throw std::logic_error("Json::set needs an object");
  const std::string name = jsonString(key);
  const std::size_t position = std::find(keys_.begin(), keys_.end(), name) - keys_.begin();
  if (position == keys_.size()) {
    keys_.push_back(name);
    items_.emplace_back();
  }
  items_[position] = std::move(value);
  return *this;
}

Json& Json::append(Json value) {
  if (kind_ != Kind::array) throw std::logic_error("Json::append needs an array");
  items_.push_back(std::move(value));
  return *this;
}

std::string Json::dump() const {
  std::string out;
  write(out, "\n");
  return out + '\n';
}

void Json::write(std::string& out, const std::string& indent) const {
  if (kind_ == Kind::literal) {
    out += literal_;
    return;
  }
  const bool isObject = kind_ == Kind::object;
  const bool onOneLine = std::all_of(items_.begin(), items_.end(), [isObject](const Json& item) {
    return !isObject && item.kind_ == Kind::literal;
  });
  const std::string inner = indent + "  ";
  out += isObject ? '{' : '[';
  for (std::size_t i = 0; i < items_.size(); ++i) {
    if (i > 0) out += onOneLine ? ", " : ",";
    if (!onOneLine) out += inner;
    if (isObject) out += keys_[i] + ": ";
    items_[i].write(out, inner);
  }
  if (!onOneLine) out += indent;
  out += isObject ? '}' : ']';
}

}  // namespace Pommel::IO
