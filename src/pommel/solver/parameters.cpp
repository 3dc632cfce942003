#include "pommel/solver/parameters.hpp"

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <cstring>
#include <fstream>
#include <set>

#include "pommel/algebra/error.hpp"
#include "pommel/inverse/library.hpp"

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

/// UTF-16 with a byte-order mark becomes UTF-8; anything else stays as it is.
std::string asUtf8(const std::string& bytes) {
  const bool little = bytes.rfind("\xFF\xFE", 0) == 0;
  if (!little && bytes.rfind("\xFE\xFF", 0) != 0) return bytes;
  const auto unit = [&](std::size_t at) {
    return 256U * static_cast<unsigned char>(bytes[at + (little ? 1 : 0)]) +
           static_cast<unsigned char>(bytes[at + (little ? 0 : 1)]);
  };
  std::string result;
  for (std::size_t at = 2; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if (code / 0x400 == 0xD800 / 0x400 && at + 3 < bytes.size())
      code = 0x10000 + code % 0x400 * 0x400 + unit(at += 2) % 0x400;
    const unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    result += static_cast<char>((trailing == 0 ? 0 : 0xFF80U >> trailing) | code >> 6 * trailing);
    for (unsigned k = trailing; k-- > 0;) result += static_cast<char>(0x80U | (code >> 6 * k & 0x3FU));
  }
  return result;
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

/// Belos's names for the outer iterations.
const std::vector<std::pair<std::string, std::string>> belosSolvers{{"Block GMRES", "GMRES"},
                                                                    {"Pseudo Block GMRES", "GMRES"},
                                                                    {"BiCGStab", "BiCGSTAB"},
                                                                    {"MINRES", "MINRES"},
                                                                    {"Fixed Point", "Stationary"}};

ParameterList sublistOrEmpty(const ParameterList& list, const std::string& name) {
  return list.isSublist(name) ? list.sublist(name) : ParameterList();
}

ParameterList fromBelos(const ParameterList& belos) {
  ParameterList result;
  const std::string solver =
      belos.isType<std::string>("Solver Type") ? belos.get<std::string>("Solver Type") : "Pseudo Block GMRES";
  const auto known = std::find_if(belosSolvers.begin(), belosSolvers.end(),
                                  [&](const auto& names) { return names.first == solver; });
  if (known == belosSolvers.end())
    throw Error(text("Pommel's own solver has no Belos \"Solver Type\" \"", solver, "\""));
  result.set("Krylov", known->second);
  const ParameterList settings = sublistOrEmpty(sublistOrEmpty(belos, "Solver Types"), solver);
  const auto copy = [&](const ParameterList& from, const char* theirs, const char* ours) {
    if (from.isParameter(theirs)) result.setEntry(ours, from.getEntry(theirs));
  };
  copy(settings, "Convergence Tolerance", "Tolerance");
  copy(settings, "Maximum Iterations", "Maximum Iterations");
  copy(settings, "Num Blocks", "Restart");
  const std::string left = "Left Preconditioner If Unspecified";
  if (belos.isType<bool>(left) && belos.get<bool>(left)) result.set("Side", "Left");
  return result;
}

ParameterList fromLibrary(const ParameterList& library, std::string label) {
  std::vector<std::string> labels;
  std::vector<std::string> methodLabels;
  for (auto item = library.begin(); item != library.end(); ++item) {
    const std::string& name = library.name(item);
    const std::string type = typeOf(sublistOrEmpty(library, name), text("the inverse \"", name, "\""));
    labels.push_back(name);
    if (type.rfind("Pommel", 0) == 0 && findInnerType(type) == nullptr) methodLabels.push_back(name);
  }
  if (label.empty() && methodLabels.size() > 1) {
    throw Error(
        text("the library has several methods (", joined(methodLabels), "): name one with \"Inverse Type\""));
  }
  if (label.empty() && !methodLabels.empty()) label = methodLabels.front();
  ParameterList result;
  if (library.isSublist(label)) {
    result.setParameters(library.sublist(label));
  } else if (label.rfind("Pommel ", 0) == 0) {
    result.set("Type", label);
  } else if (!label.empty()) {
    throw Error(unknownName("inverse label", label, labels));
  }
  result.sublist(libraryKey).setParameters(library);
  return result;
}

bool hasOnlySublists(const ParameterList& list) {
  for (auto item = list.begin(); item != list.end(); ++item) {
    if (!list.entry(item).isList()) return false;
  }
  return list.numParams() > 0;
}

/// The plain values. Others, such as pointers to a rank's own data, may differ between ranks.
void collectValues(const ParameterList& list, const std::string& path, std::set<std::string>& lines) {
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& key = list.name(item);
    if (list.isSublist(key)) collectValues(list.sublist(key), text(path, key, "/"), lines);
    if (list.isType<std::string>(key) || list.isType<double>(key) || list.isType<int>(key) ||
        list.isType<bool>(key))
      lines.insert(text(path, key, " = ", list.entry(item).getAny(false)));
  }
}

}  // namespace

const Keys& solverKeys() {
  const KrylovOptions defaults;
  static const Keys keys{
      Key::choice("Krylov", {"GMRES", "FGMRES", "BiCGSTAB", "MINRES", "Stationary"},
                  "The outer iteration. GMRES becomes flexible by itself where an inner solver iterates.",
                  "GMRES"),
      Key::choice("Side", {"Right", "Left"}, "The side on which GMRES is preconditioned.", "Right"),
      Key::integer("Restart", {1, 10000}, "The restart length of GMRES.", defaults.restart),
      Key::real("Tolerance", Range::positive(), "The true relative residual to reach.", defaults.tolerance),
      Key::integer("Maximum Iterations", Range::atLeast(0), "The cap on iterations, over all methods tried.",
                   defaults.maximumIterations)};
  return keys;
}

KrylovOptions krylovOptions(const Settings& settings) {
  static const std::map<std::string, Iteration> kinds{{"GMRES", Iteration::Gmres},
                                                      {"FGMRES", Iteration::FlexibleGmres},
                                                      {"BiCGSTAB", Iteration::Bicgstab},
                                                      {"MINRES", Iteration::Minres},
                                                      {"Stationary", Iteration::Stationary}};
  KrylovOptions options;
  options.iteration = kinds.at(settings.word("Krylov"));
  if (settings.word("Side") == "Left") {
    if (options.iteration != Iteration::Gmres) throw Error("left preconditioning is for plain GMRES only");
    options.iteration = Iteration::LeftGmres;
  }
  options.restart = settings.get<int>("Restart");
  options.tolerance = settings.get<double>("Tolerance");
  options.maximumIterations = settings.get<int>("Maximum Iterations");
  return options;
}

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

ParameterList solverParameters(const ParameterList& list) {
  if (list.isSublist("Preconditioner Types")) {
    const ParameterList teko = sublistOrEmpty(list.sublist("Preconditioner Types"), "Teko");
    if (!teko.isSublist(libraryKey))
      throw Error(text("the Stratimikos list has no Teko \"", libraryKey, "\""));
    return solverParameters(teko).setParameters(
        fromBelos(sublistOrEmpty(sublistOrEmpty(list, "Linear Solver Types"), "Belos")));
  }
  if (list.isParameter("Type")) return list;
  if (!list.isSublist(libraryKey)) return hasOnlySublists(list) ? fromLibrary(list, "") : list;
  // Teko's "Inverse Type" names the outermost entry. A label that is no method is the inner solver of Pommel
  // Auto.
  const ParameterList& library = list.sublist(libraryKey);
  const std::string label =
      list.isType<std::string>("Inverse Type") ? list.get<std::string>("Inverse Type") : "";
  ParameterList result = fromLibrary(library, label);
  const std::string type = result.isParameter("Type") ? typeOf(result, label) : "Pommel Auto";
  if (type.rfind("Pommel", 0) != 0 || findInnerType(type) != nullptr) return list;
  ParameterList rest = list;
  for (const char* key : {"Inverse Type", "Strided Blocking", "Reorder Type", "Test Block Operator",
                          "Write Block Operator", "Print Timing"}) {
    rest.remove(key, false);
  }
  return result.setParameters(rest);
}

void requireSameOnAllRanks(const ParameterList& list, const Comm& comm) {
  std::set<std::string> lines;
  collectValues(list, "", lines);
  const std::string own = joined({lines.begin(), lines.end()}, "; ");
  std::string first = own;
  broadcast(comm, 0, first);
  throwIfAny(comm, own == first ? ""
                                : text("the parameters differ between ranks: rank 0 has {", first,
                                       "} and rank ", comm->getRank(), " has {", own, "}"));
}

ParameterList stratimikosParameters(const ParameterList& method, const ParameterList& library,
                                    const KrylovOptions& options) {
  const bool gmres = isRightGmres(options.iteration) || options.iteration == Iteration::LeftGmres;
  const std::string solver = gmres                                      ? "Block GMRES"
                             : options.iteration == Iteration::Bicgstab ? "BiCGStab"
                             : options.iteration == Iteration::Minres   ? "MINRES"
                                                                        : "Fixed Point";
  ParameterList list("Stratimikos");
  list.set("Linear Solver Type", "Belos");
  ParameterList& belos = list.sublist("Linear Solver Types").sublist("Belos").set("Solver Type", solver);
  if (options.iteration == Iteration::LeftGmres) belos.set("Left Preconditioner If Unspecified", true);
  ParameterList& settings = belos.sublist("Solver Types").sublist(solver);
  settings.set("Convergence Tolerance", options.tolerance)
      .set("Maximum Iterations", options.maximumIterations);
  if (gmres) {
    settings.set("Num Blocks", options.restart).set("Maximum Restarts", options.maximumIterations);
    settings.set("Flexible Gmres", options.iteration == Iteration::FlexibleGmres);
  }
  std::string label = "Saddle";
  while (library.isParameter(label)) label += " Export";
  list.set("Preconditioner Type", "Teko");
  ParameterList& teko = list.sublist("Preconditioner Types").sublist("Teko").set("Inverse Type", label);
  teko.sublist(libraryKey).setParameters(library).sublist(label).setParameters(method);
  return list;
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
