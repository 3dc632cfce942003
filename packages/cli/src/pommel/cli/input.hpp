#pragma once

#include "pommel/cli/command.hpp"
#include "pommel/gallery/gallery.hpp"
#include "pommel/solver/solver.hpp"

namespace Pommel::Cli {

/// The flags of a command that takes a system and a solver, then `own`.
std::vector<FlagGroup> systemAndSolverFlags(const FlagGroup& own);

/// The system that the flags describe, from files or from the gallery. All members are collective.
class Input {
 public:
  /// `uses` are the parameter lists that it will be solved with. They are checked before any file is read.
  Input(const Invocation& call, const std::vector<ParameterList>& uses);

  /// Runs a set-up. A gallery problem keeps its fields from Pommel Auto, and its auxiliary operators from
  /// every method that can do without them.
  Solver solver(ParameterList parameters) const;

  const MultiVector& rhs() const { return *problem_.rhs; }
  /// A fresh copy.
  RCP<MultiVector> initialGuess() const;
  GlobalOrdinal unknowns() const;

  const std::string& name() const { return problem_.description; }
  const std::string& rhsOrigin() const { return rhsOrigin_; }
  /// Doubts about the files. On rank 0 only.
  const Words& warnings() const { return warnings_; }
  /// The first lines of a report.
  std::string heading() const;

 private:
  void readMatrix(const Arguments& arguments, const Comm& comm);
  void readVectors(const Arguments& arguments);
  void readFields(const Arguments& arguments, const Settings& settings);
  bool wantsGalleryOperators(const ParameterList& parameters) const;

  Gallery::Problem problem_;
  /// Empty for files.
  std::string galleryName_;
  bool alwaysAuxiliary_;
  std::string rhsOrigin_;
  Words warnings_;
  /// Where `problem_.blockSizes` come from, if every method gets them.
  std::string sizesOrigin_;
  RCP<MultiVector> guess_;
  RCP<MultiVector> labels_;
  Auxiliary fromFiles_;
  Auxiliary withGallery_;
};

}  // namespace Pommel::Cli
