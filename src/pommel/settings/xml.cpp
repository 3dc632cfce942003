#include "pommel/settings/xml.hpp"

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <cstring>
#include <fstream>

#include "pommel/base/encoding.hpp"
#include "pommel/base/error.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel {
namespace {

/// Teuchos's messages start with a source location and a failed condition.
std::string lastParagraph(std::string message) {
  message.erase(message.find_last_not_of(" \n") + 1);
  const std::size_t condition = message.find("Throw test that evaluated to true");
  const std::size_t start = condition == std::string::npos ? condition : message.find("\n\n", condition);
  message.erase(0, start == std::string::npos ? 0 : start + 2);
  std::replace(message.begin(), message.end(), '\n', ' ');
  return message;
}

/// Teuchos reads as much of a number as it can, so that "0,5" would become 0.
void checkNumbers(const Teuchos::XMLObject& element) {
  for (int i = 0; i < element.numChildren(); ++i) checkNumbers(element.getChild(i));
  const auto attribute = [&](const char* name) { return element.getWithDefault<std::string>(name, ""); };
  const auto readsAs = [&](auto number) {
    std::istringstream in(attribute("value"));
    std::string rest;
    return in >> number && !(in >> rest);
  };
  const std::string type = attribute("type");
  if ((type == "double" && !readsAs(0.0)) || (type == "int" && !readsAs(0)))
    throw Error(text("the value \"", attribute("value"), "\" of \"", attribute("name"), "\" is no ", type));
}

}  // namespace

ParameterList readXml(const std::string& path, const Comm& comm) {
  std::string content;
  collectively(comm, [&] {
    if (comm->getRank() != 0) return;
    std::ifstream file(path, std::ios::binary);
    std::ostringstream all;
    if (!file) throw Error(text(path, ": cannot be read: ", std::strerror(errno)));
    if (!(all << file.rdbuf())) throw Error(path + ": is empty, or no file");
    content = all.str();
  });
  broadcast(comm, 0, content);
  content = asUtf8(content);
  if (content.rfind("\xEF\xBB\xBF", 0) == 0) content.erase(0, 3);
  if (content.find('\0') != std::string::npos)
    throw Error(path + ": malformed XML: it holds zero bytes; save it as UTF-8");
  try {
    checkNumbers(Teuchos::StringInputSource(content).getObject());
    return *Teuchos::getParametersFromXmlString(content);
  } catch (const std::exception& error) {
    throw Error(text(path, ": malformed XML: ", lastParagraph(error.what())));
  }
}

std::string toXml(const ParameterList& list) {
  std::ostringstream out;
  const auto quoted = [](const std::string& raw) {
    static const std::map<char, std::string> entities{
        {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}};
    std::string result = "\"";
    for (const char letter : raw)
      result += entities.count(letter) > 0 ? entities.at(letter) : std::string(1, letter);
    return result + '"';
  };
  const std::function<void(const std::string&, const ParameterList&, const std::string&)> write =
      [&](const std::string& name, const ParameterList& level, const std::string& indent) {
        out << indent << "<ParameterList name=" << quoted(name) << ">\n";
        for (auto item = level.begin(); item != level.end(); ++item) {
          const std::string& key = level.name(item);
          if (level.isSublist(key)) {
            write(key, level.sublist(key), indent + "  ");
            continue;
          }
          const Teuchos::any& value = level.entry(item).getAny();
          std::string word =
              level.isType<bool>(key) ? toString(level.get<bool>(key)) : Teuchos::toString(value);
          for (int digits = 6; digits <= 17 && level.isType<double>(key); ++digits) {
            word = text(std::setprecision(digits), level.get<double>(key));
            if (std::strtod(word.c_str(), nullptr) == level.get<double>(key)) break;
          }
          out << indent << "  <Parameter name=" << quoted(key) << " type=" << quoted(value.typeName())
              << " value=" << quoted(word) << "/>\n";
        }
        out << indent << "</ParameterList>\n";
      };
  write(list.name(), list, "");
  return out.str();
}

}  // namespace Pommel
