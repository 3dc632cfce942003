#include "pommel/gallery/gallery.hpp"

#include <algorithm>
#include <cmath>

#include "pommel/base/error.hpp"
#include "pommel/gallery/discretisation.hpp"
#include "pommel/gallery/tet_problems.hpp"

namespace Pommel::Gallery {
namespace {

enum class Kind { arrow, chain, maxwell, stokes, oseen, brinkman, contrast };

struct Listing {
  const char* name;
  Kind kind;
  const char* help;

  bool isFlow() const { return kind != Kind::arrow && kind != Kind::chain && kind != Kind::maxwell; }
};

constexpr std::array<Listing, 7> listings{{
    {"stokes", Kind::stokes, "Stokes flow in a lid-driven cavity"},
    {"oseen", Kind::oseen, "The cavity with a recirculating wind; not symmetric"},
    {"brinkman", Kind::brinkman, "The cavity with a reaction term, between Stokes and Darcy flow"},
    {"stokes-contrast", Kind::contrast, "Stokes flow around four stiff, sinking inclusions"},
    {"stokes-arrow", Kind::arrow, "Izadkhah's three-field problem, of the arrow shape"},
    {"stokes-chain", Kind::chain, "Wang and Zhang's three-field problem, of the chain shape"},
    {"maxwell", Kind::maxwell, "Mixed Maxwell equations with edge elements; the leading block is singular"},
}};

const Listing& listingOf(const std::string& name) {
  for (const Listing& listing : listings) {
    if (name == listing.name) return listing;
  }
  throw Error(unknownName("problem", name, names()));
}

void requireOneOf(const std::string& kind, const std::string& name, const std::vector<std::string>& known) {
  if (std::find(known.begin(), known.end(), name) == known.end()) throw Error(unknownName(kind, name, known));
}

void validate(const Listing& problem, const Options& options) {
  const auto require = [&](bool condition, const std::string& message) {
    if (!condition) throw Error(text(problem.name, ": ", message));
  };
  const auto coefficient = [&](const char* name, const std::optional<double>& value, bool applies,
                               double least) {
    constexpr double largest = 1e100;
    if (!value) return;
    require(applies, text("this problem has no ", name));
    require(*value >= least && *value <= largest,
            text("the ", name, " must lie between ", least, " and ", largest, ", not ", *value));
  };
  constexpr int largestSize = 1000000;
  require(options.size >= 2 && options.size <= largestSize,
          text("the size must lie between 2 and ", largestSize, ", not ", options.size));
  require(options.dimension == 2 || (options.dimension == 3 && problem.isFlow()),
          text("the dimension must be ", problem.isFlow() ? "2 or 3" : "2", ", not ", options.dimension));
  requireOneOf("discretisation", options.discretisation, {"staggered", "q2q1"});
  require(problem.isFlow() || options.discretisation == Options().discretisation,
          "this problem has no choice of discretisation");
  requireOneOf("right-hand side", options.rhs, {"default", "ones", "random", "manufactured", "buoyancy"});
  require(options.rhs != "buoyancy" || problem.kind == Kind::contrast,
          "only stokes-contrast has a buoyancy right-hand side");
  require(options.rhs != "manufactured" || problem.isFlow() || problem.kind == Kind::maxwell,
          "this problem has no manufactured right-hand side");
  coefficient("viscosity", options.viscosity, problem.kind != Kind::maxwell, 1e-100);
  coefficient("reaction", options.reaction, problem.kind == Kind::brinkman, 0);
  coefficient("contrast", options.contrast, problem.kind == Kind::contrast, 1);
}

Flow flowOf(Kind kind, const Options& options) {
  Flow flow;
  flow.dimension = options.dimension;
  flow.windy = kind == Kind::oseen;
  flow.viscosity = options.viscosity.value_or(flow.windy ? 0.01 : 1);
  if (kind == Kind::brinkman) flow.reaction = options.reaction.value_or(1e4);
  if (kind == Kind::contrast) flow.contrast = options.contrast.value_or(1e6);
  if (options.rhs == "buoyancy") flow.drive = Drive::buoyancy;
  if (options.rhs == "manufactured") flow.drive = Drive::manufactured;
  return flow;
}

std::unique_ptr<Discretisation> discretise(const Listing& problem, const Options& options, const Comm& comm) {
  if (problem.kind == Kind::maxwell) return nedelecMaxwell(options.size, options.rhs == "manufactured", comm);
  const Flow flow = flowOf(problem.kind, options);
  if (!problem.isFlow()) {
    return kroneckerStokes(problem.kind == Kind::arrow ? Shape::arrow : Shape::chain, options.size,
                           flow.viscosity, comm);
  }
  return options.discretisation == "q2q1" ? taylorHoodFlow(flow, options.size, comm)
                                          : staggeredFlow(flow, options.size, comm);
}

std::string describe(const Listing& problem, const Options& options) {
  const Flow flow = flowOf(problem.kind, options);
  std::string description = text(problem.name, ", size ", options.size);
  if (problem.isFlow()) description += text(", ", options.dimension, "D, ", options.discretisation);
  if (problem.kind != Kind::maxwell) description += text(", viscosity ", flow.viscosity);
  if (problem.kind == Kind::brinkman) description += text(", reaction ", flow.reaction);
  if (problem.kind == Kind::contrast) description += text(", contrast ", flow.contrast);
  if (options.rhs != "default") description += text(", ", options.rhs, " right-hand side");
  return description;
}

/// A number in [0, 1) that depends on the seed and the id alone: the SplitMix64 generator, as a hash.
double uniform(std::uint64_t seed, GlobalOrdinal id) {
  const auto mix = [](std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebULL;
    return z ^ (z >> 31U);
  };
  return static_cast<double>(mix(mix(seed) + 0x9e3779b97f4a7c15ULL * (id + 1)) >> 11U) * 0x1p-53;
}

double randomLoad(const Listing& problem, const Options& options, const Numbering& numbering,
                  GlobalOrdinal id) {
  const double draw = uniform(options.seed, id);
  if (options.rhs == "default") return 10 * draw;
  const GlobalOrdinal firstPressure = numbering.fieldBegin(1);
  if (!problem.isFlow() || id < firstPressure) return 2 * draw - 1;
  // Cyclic differences sum to zero, as a consistent system needs, without a sum over ranks.
  return draw - uniform(options.seed, firstPressure + (id - firstPressure + 1) % numbering.fieldSize(1));
}

void assembleSystem(const Listing& problem, const Options& options, const Discretisation& model,
                    const Comm& comm, Problem& result) {
  const bool ones = options.rhs == "ones" || (options.rhs == "default" && problem.kind == Kind::arrow);
  const bool random = options.rhs == "random" || (options.rhs == "default" && problem.kind == Kind::chain);
  const Numbering& numbering = model.numbering();
  const std::vector<GlobalOrdinal> ids = numbering.ownedIds(0, numbering.fieldCount());
  const RCP<const Map> map = IO::makeMap(ids, comm);
  std::vector<double> values(ids.size());
  result.matrix = IO::makeMatrix(map, map, [&](LocalOrdinal i, std::vector<IO::Entry>& entries) {
    Row row(numbering, entries);
    model.stencil(numbering.site(ids[i]), row);
    values[i] = ones ? 0 : row.boundaryLoad();
    for (std::size_t k = 0; ones && k < entries.size(); ++k) values[i] += entries[k].value;
  });
  for (std::size_t i = 0; !ones && i < ids.size(); ++i) {
    values[i] = random ? randomLoad(problem, options, numbering, ids[i])
                       : values[i] + model.load(numbering.site(ids[i]));
  }
  result.rhs = IO::makeVectors(map, 1, values);
  if (ones || (!random && model.hasExactSolution())) {
    for (std::size_t i = 0; i < ids.size(); ++i) values[i] = ones ? 1 : model.exact(numbering.site(ids[i]));
    result.exactSolution = IO::makeVectors(map, 1, values);
  }
}

void assembleAuxiliary(const Discretisation& model, const Comm& comm, Problem& result) {
  const Numbering& numbering = model.numbering();
  std::vector<RCP<const Map>> maps;
  for (int field = 0; field < numbering.fieldCount(); ++field) {
    std::vector<GlobalOrdinal> ids = numbering.ownedIds(field, field + 1);
    for (GlobalOrdinal& id : ids) id -= numbering.fieldBegin(field);
    maps.push_back(IO::makeMap(ids, comm));
  }
  for (const AuxiliaryMatrix& matrix : model.auxiliaryMatrices()) {
    const std::vector<GlobalOrdinal> ids = numbering.ownedIds(matrix.rowField, matrix.rowField + 1);
    const GlobalOrdinal firstColumn = numbering.fieldBegin(matrix.columnField);
    result.matrices[matrix.name] = IO::makeMatrix(maps[matrix.rowField], maps[matrix.columnField],
                                                  [&](LocalOrdinal i, std::vector<IO::Entry>& entries) {
                                                    Row row(numbering, entries);
                                                    matrix.stencil(numbering.site(ids[i]), row);
                                                    for (IO::Entry& entry : entries)
                                                      entry.column -= firstColumn;
                                                  });
  }
  if (!model.hasNodes()) return;
  const std::vector<GlobalOrdinal> nodes =
      numbering.ownedIds(numbering.fieldCount() - 1, numbering.fieldCount());
  std::vector<double> coordinates;
  for (int axis = 0; axis < 2; ++axis) {
    for (const GlobalOrdinal id : nodes) coordinates.push_back(model.nodePosition(numbering.site(id))[axis]);
  }
  result.coordinates = IO::makeVectors(maps.back(), 2, coordinates);
}

const TetListing* findTetListing(const std::string& name) {
  for (const TetListing& listing : tetListings()) {
    if (name == listing.name) return &listing;
  }
  return nullptr;
}

Problem makeOnTetrahedra(const TetListing& listing, const Options& options, const Comm& comm) {
  // Every rank holds the whole mesh, and the largest of these takes some gigabytes.
  constexpr int largestSize = 20;
  if (options.size < 2 || options.size > largestSize)
    throw Error(
        text(listing.name, ": the size must lie between 2 and ", largestSize, ", not ", options.size));
  const Options plain;
  if (options.viscosity || options.reaction || options.contrast ||
      options.discretisation != plain.discretisation || options.rhs != plain.rhs)
    throw Error(text(listing.name, ": this problem has no options but the size and the seed"));
  Problem problem = listing.make(options.size, options.seed, comm);
  problem.description = text(listing.name, ", size ", options.size);
  return problem;
}

}  // namespace

Problem make(const std::string& name, const Options& options, const Comm& comm) {
  if (const TetListing* listing = findTetListing(name)) return makeOnTetrahedra(*listing, options, comm);
  const Listing& problem = listingOf(name);
  validate(problem, options);
  const std::unique_ptr<Discretisation> model = discretise(problem, options, comm);
  Problem result;
  result.description = describe(problem, options);
  for (int field = 0; field < model->numbering().fieldCount(); ++field) {
    result.blockSizes.push_back(model->numbering().fieldSize(field));
  }
  assembleSystem(problem, options, *model, comm, result);
  if (options.auxiliary) assembleAuxiliary(*model, comm, result);
  return result;
}

std::vector<std::string> names() {
  std::vector<std::string> result;
  result.reserve(listings.size() + tetListings().size());
  for (const Listing& listing : listings) result.emplace_back(listing.name);
  for (const TetListing& listing : tetListings()) result.emplace_back(listing.name);
  return result;
}

std::string help(const std::string& name) {
  const TetListing* listing = findTetListing(name);
  return listing != nullptr ? listing->help : listingOf(name).help;
}

}  // namespace Pommel::Gallery
