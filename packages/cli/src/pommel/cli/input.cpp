#include "pommel/cli/input.hpp"

#include <Teuchos_Comm.hpp>

#include "pommel/base/error.hpp"
#include "pommel/cli/field_files.hpp"
#include "pommel/cli/problem_flags.hpp"
#include "pommel/cli/solver_flags.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/io/files.hpp"

namespace Pommel::Cli {
namespace {

const std::string blockFileForm = "I,J[,T][,FACTOR]=FILE";

IO::BlockFile blockFile(const std::string& word) {
  constexpr int mostFields = 64;
  const auto [place, path] = assignment(word, "--block-file", blockFileForm);
  const Words parts = split(place, ',');
  const bool transposed = parts.size() > 2 && (parts[2] == "T" || parts[2] == "t");
  const std::size_t factorAt = transposed ? 3 : 2;
  if (parts.size() < 2 || parts.size() > factorAt + 1)
    throw Error(text("--block-file takes ", blockFileForm, ", not \"", word, "\""));
  const int row = toInteger(parts[0], "--block-file");
  const int column = toInteger(parts[1], "--block-file");
  if (std::min(row, column) < 1 || std::max(row, column) > mostFields)
    throw Error(text("--block-file counts blocks from 1 to ", mostFields, ", not \"", place, "\""));
  return {row - 1, column - 1, path, transposed,
          parts.size() > factorAt ? toReal(parts[factorAt], "the factor of --block-file") : 1};
}

/// K·1
RCP<MultiVector> rowSums(const CrsMatrix& matrix) {
  const RCP<const Map> map = IO::rowMapOf(matrix);
  const IO::RowSource rows = IO::rowsOf(matrix);
  std::vector<double> sums(IO::ownedIds(*map).size());
  std::vector<IO::Entry> entries;
  for (std::size_t row = 0; row < sums.size(); ++row) {
    entries.clear();
    rows(static_cast<LocalOrdinal>(row), entries);
    for (const IO::Entry& entry : entries) sums[row] += entry.value;
  }
  return IO::makeVectors(map, 1, sums);
}

std::vector<GlobalOrdinal> sizesIn(const Settings& settings, const std::string& key) {
  std::string list = settings.word(key);
  std::replace_if(
      list.begin(), list.end(), [](char c) { return c == ',' || c == '{' || c == '}'; }, ' ');
  std::vector<GlobalOrdinal> sizes;
  std::istringstream in(list);
  for (std::string word; in >> word;) sizes.push_back(toInteger(word, text('"', key, '"')));
  if (sizes.empty()) throw Error(text('"', key, "\" lists no sizes"));
  return sizes;
}

void requireOneSource(const Arguments& arguments) {
  Words sources;
  if (!arguments.operand().empty()) sources.push_back(text('"', arguments.operand(), '"'));
  for (const char* flag : {"--problem", "--block-file"}) {
    if (arguments.has(flag)) sources.emplace_back(flag);
  }
  if (sources.empty()) throw Error("a system is needed: a matrix file, --block-file or --problem NAME");
  if (sources.size() > 1) throw Error(text("give one system, not ", joined(sources, " and ")));
  if (arguments.has("--problem") && arguments.has("--mirror"))
    throw Error("--mirror is for files, not for --problem");
  if (arguments.has("--problem")) return;
  for (const Flag& flag : problemFlags().flags) {
    if (arguments.has(flag.name)) throw Error(flag.name + " needs --problem");
  }
  if (arguments.has("--auxiliary")) throw Error("--auxiliary needs --problem");
}

}  // namespace

std::vector<FlagGroup> systemAndSolverFlags(const FlagGroup& own) {
  constexpr Flag::Kind file = Flag::Kind::InputFile;
  FlagGroup system{
      "The system",
      {{"--rhs",
        "FILE",
        "The right-hand sides, one in each column. A second file name means the same. Default K*1. For any "
        "file, FILE:NAME chooses one of its variables.",
        file,
        {"-b"}},
       {"--mirror", "", "The matrix file holds one triangle of a symmetric matrix: add the other."},
       {"--initial-guess", "FILE", "Where the iteration starts. Default 0.", file},
       {"--block-file", blockFileForm,
        "In place of K.mtx: the block (I,J), counted from 1, is FACTOR times the file's matrix, or its "
        "transpose with T. Repeat it for each nonzero block.",
        Flag::Kind::Repeated},
       {"--labels", "FILE", "The field of each row, as a whole number from 0 to 63.", file},
       {"--null-space", "FILE", "Null vectors of K, one in each column.", file}}};
  for (const FieldFile& data : fieldFiles()) system.flags.push_back({data.flag, "FILE", data.help, file});
  FlagGroup problem = problemFlags();
  problem.flags.insert(problem.flags.begin(), {"--problem", "NAME", joined(Gallery::names()) + "."});
  problem.flags.push_back(
      {"--auxiliary", "", "Offer its mass matrices, gradient and coordinates to any method."});
  return {system, problem, solverFlags(), own};
}

Input::Input(const Invocation& call, const std::vector<ParameterList>& uses)
    : galleryName_(call.arguments.word("--problem")), alwaysAuxiliary_(call.arguments.has("--auxiliary")) {
  const Arguments& arguments = call.arguments;
  requireOneSource(arguments);
  Gallery::Options options = problemOptions(arguments);
  for (const ParameterList& use : uses) options.auxiliary = wantsGalleryOperators(use) || options.auxiliary;
  if (galleryName_.empty()) {
    call.progress.begin("reading the matrix");
    readMatrix(arguments, call.comm);
  } else {
    call.progress.begin("assembling " + galleryName_);
    problem_ = Gallery::make(galleryName_, options, call.comm);
  }
  readVectors(arguments);
  readFields(arguments, checked(uses.front()));
}

void Input::readMatrix(const Arguments& arguments, const Comm& comm) {
  std::vector<IO::BlockFile> files;
  for (const std::string& word : arguments.all("--block-file")) files.push_back(blockFile(word));
  const bool mirror = arguments.has("--mirror");
  IO::BlockSystem system = files.empty() ? IO::readCheckedSystem(arguments.operand(), comm, mirror)
                                         : IO::readBlockSystem(files, comm, mirror);
  problem_.description = files.empty() ? arguments.operand() : text(files.size(), " block files");
  problem_.matrix = system.matrix;
  problem_.blockSizes = std::move(system.blockSizes);
  warnings_ = std::move(system.warnings);
  if (!files.empty()) sizesOrigin_ = "the block files";
}

void Input::readVectors(const Arguments& arguments) {
  const RCP<const Map> map = IO::rowMapOf(*problem_.matrix);
  if (arguments.has("--rhs")) {
    if (arguments.has("--rhs-kind")) throw Error("give only one of --rhs and --rhs-kind");
    rhsOrigin_ = arguments.word("--rhs");
    problem_.rhs = IO::readRightHandSides(rhsOrigin_, map);
  } else if (galleryName_.empty()) {
    rhsOrigin_ = "b = K*1, since no --rhs is given";
    problem_.rhs = rowSums(*problem_.matrix);
  } else {
    rhsOrigin_ = "from the gallery";
  }
  if (!arguments.has("--initial-guess")) return;
  guess_ = IO::readVectors(arguments.word("--initial-guess"), map);
  if (IO::columnCount(*guess_) == IO::columnCount(rhs())) return;
  throw Error(text(arguments.word("--initial-guess"), " has ", IO::columnCount(*guess_),
                   " columns, but the right-hand side has ", IO::columnCount(rhs())));
}

void Input::readFields(const Arguments& arguments, const Settings& settings) {
  const RCP<const Map> map = IO::rowMapOf(*problem_.matrix);
  std::vector<int> labels;
  if (arguments.has("--labels")) {
    labels = IO::readLabels(arguments.word("--labels"), map);
    labels_ = IO::makeVectors(map, 1, {labels.begin(), labels.end()});
  }
  const auto given = std::find_if(fieldFiles().begin(), fieldFiles().end(),
                                  [&](const FieldFile& file) { return arguments.has(file.flag); });
  if (settings.has("Block Sizes") || settings.has("Stride") || !labels_.is_null()) {
    sizesOrigin_.clear();
  } else if (given != fieldFiles().end() && problem_.blockSizes.empty()) {
    sizesOrigin_ = arguments.word(given->flag);
    problem_.blockSizes = impliedSizes(*given, sizesOrigin_, *map);
  }
  if (given != fieldFiles().end()) {
    if (settings.has("Stride")) {
      const std::vector<GlobalOrdinal> sizes = sizesIn(settings, "Stride");
      labels = labelsFromSizes(*map, sizes.size() == 1 ? std::vector<GlobalOrdinal>{sizes[0] - 1, 1} : sizes,
                               true);
    } else if (labels_.is_null()) {
      labels = labelsFromSizes(
          *map, settings.has("Block Sizes") ? sizesIn(settings, "Block Sizes") : problem_.blockSizes, false);
    }
  }
  for (const auto& [request, matrix] : problem_.matrices) withGallery_.setMatrix(request, matrix);
  if (!problem_.coordinates.is_null()) withGallery_.setVectors("Coordinates", problem_.coordinates);
  std::vector<Auxiliary*> targets{&fromFiles_};
  if (!problem_.matrices.empty()) targets.push_back(&withGallery_);
  for (Auxiliary* target : targets) {
    if (!labels_.is_null()) target->setVectors("Field Labels", labels_);
    if (arguments.has("--null-space"))
      target->setVectors("Null Space", IO::readVectors(arguments.word("--null-space"), map));
    if (given != fieldFiles().end()) readFieldFiles(arguments, *map, labels, *target);
  }
}

bool Input::wantsGalleryOperators(const ParameterList& parameters) const {
  const Settings settings = checked(parameters);
  const std::string form = settings.word("Form");
  const bool edgeMultigrid =
      galleryName_ == "maxwell" && typeOf(parameters, "") == "Pommel Augmented" &&
      (settings.word("Inner") == "Multigrid" || form == "RefMaxwell" || form == "Auxiliary Space");
  return alwaysAuxiliary_ || edgeMultigrid || settings.word("Schur") == "Supplied" ||
         settings.word("Weight") == "Supplied";
}

Solver Input::solver(ParameterList parameters) const {
  const bool described =
      parameters.isParameter("Block Sizes") || parameters.isParameter("Stride") || !labels_.is_null();
  const bool handPicked = typeOf(parameters, "") != "Pommel Auto";
  if (!described && (!sizesOrigin_.empty() || (handPicked && !galleryName_.empty())))
    parameters.set("Block Sizes", commaSeparated(problem_.blockSizes));
  const bool gallery = !problem_.matrices.empty() && wantsGalleryOperators(parameters);
  return Solver(RCP<const CrsMatrix>(problem_.matrix), parameters,
                (gallery ? withGallery_ : fromFiles_).handler());
}

RCP<MultiVector> Input::initialGuess() const {
  const RCP<const Map> map = IO::mapOf(rhs());
  const std::size_t columns = IO::columnCount(rhs());
  return IO::makeVectors(
      map, columns,
      guess_.is_null() ? std::vector<double>(columns * IO::ownedIds(*map).size()) : IO::valuesOf(*guess_));
}

GlobalOrdinal Input::unknowns() const { return IO::globalSize(*IO::mapOf(rhs())); }

std::string Input::heading() const {
  const int ranks = IO::commOf(*IO::mapOf(rhs()))->getSize();
  const std::size_t columns = IO::columnCount(rhs());
  std::string result = text("System      ", name(), ": ", unknowns(), " unknowns on ", ranks,
                            ranks == 1 ? " rank\n" : " ranks\n");
  if (!sizesOrigin_.empty())
    result +=
        text("            block sizes ", commaSeparated(problem_.blockSizes), " from ", sizesOrigin_, '\n');
  for (const std::string& warning : warnings_) result += text("Warning     ", warning, '\n');
  return text(result, "Right side  ", rhsOrigin_, columns > 1 ? text(", ", columns, " columns") : "", '\n');
}

}  // namespace Pommel::Cli
