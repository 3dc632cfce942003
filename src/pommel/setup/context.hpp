#pragma once

#include <any>
#include <set>

#include "pommel/diagnosis/diagnosis.hpp"
#include "pommel/inverse/library.hpp"
#include "pommel/krylov/krylov.hpp"
#include "pommel/multigrid/multigrid.hpp"
#include "pommel/structure/system.hpp"

namespace Pommel {

/// What one set-up leaves for the next with new values, and for the report.
struct SetupCache {
  /// Each parameter in effect, in the order in which the method asked for them.
  std::vector<std::pair<std::string, Value>> parameters;
  std::map<std::string, std::any> results;
  std::map<std::string, RCP<Inverse>> inverses;
  std::set<std::string> warnings;
  /// Whether the method all but inverts the matrix, so that an iteration or two suffice.
  bool nearlyDirect = false;
  /// Whether P is a factorisation of K with a tiny shift, which is blind to errors that K all but
  /// annihilates.
  bool shiftedFactors = false;
  /// Whether an inner solver met a singular matrix that no known null vector explains.
  bool looksSingular = false;
  /// Whether scalar multigrid was chosen for a matrix on the leading field.
  bool leadingByMultigrid = false;
};

#ifndef POMMEL_NO_DEPRECATED
using Memory = SetupCache;
#endif

/// The value of "Inner" that stands for multigrid. Pommel's own has never run on a GPU.
inline const std::string defaultMultigrid = deviceIsHost ? "Multigrid" : "MueLu";

/// The keys of a set-up: its inner solvers, what a rebuild keeps of it, and what is printed about it.
const Keys& innerKeys();

/// All that a method needs to build its operator. Members that compute are collective.
class Context {
 public:
  Context(const System& system, const Diagnosis& diagnosis, const Settings& settings, const Library& library,
          const Requests& requests, Iteration iteration, SetupCache& cache)
      : system_(system),
        diagnosis_(diagnosis),
        settings_(settings),
        library_(library),
        requests_(requests),
        iteration_(iteration),
        cache_(cache) {}

  const System& system() const { return system_; }
  const Diagnosis& diagnosis() const { return diagnosis_; }
  /// That of the diagnosis for the leading block, and found anew for any other matrix.
  Physics physics(const MatrixPtr& a) const {
    return a == system_.block(0, 0) ? diagnosis_.leading : physicsOf(*a);
  }
  const Settings& settings() const { return settings_; }
  const Requests& requests() const { return requests_; }
  /// The outer iteration that the operator is for.
  Iteration iteration() const { return iteration_; }
  bool stationary() const { return iteration_ == Iteration::Stationary; }

  /// The parameter's value: the user's, else an earlier set-up's, else `estimate()`. It goes in the report.
  template <class Estimate>
  auto choose(const std::string& key, const Estimate& estimate) -> decltype(estimate()) {
    if (const std::optional<Value> value = settled(key)) return std::get<decltype(estimate())>(*value);
    auto value = estimate();
    cache_.parameters.emplace_back(key, value);
    return value;
  }
  double number(const std::string& key, double otherwise) {
    return choose(key, [&] { return otherwise; });
  }
  std::string word(const std::string& key, const std::string& otherwise) {
    return choose(key, [&] { return otherwise; });
  }

  /// The result of `compute`, which only the first set-up runs, unless a later one calls `forget`.
  template <class Compute>
  const auto& remember(const std::string& name, const Compute& compute) {
    if (cache_.results.count(name) == 0) cache_.results.emplace(name, compute());
    return std::any_cast<const decltype(compute())&>(cache_.results.at(name));
  }
  /// The same for a result that holds for as long as `source` points to the same object.
  template <class Pointer, class Compute>
  const auto& rememberFor(const Pointer& source, const std::string& name, const Compute& compute) {
    const auto computeFor = [&] { return std::pair(source, compute()); };
    if (remember(name, computeFor).first != source) forget(name);
    return remember(name, computeFor).second;
  }
  void forget(const std::string& name) { cache_.results.erase(name); }
  /// Makes each inner solver be built afresh, and returns whether there were any.
  bool dropSolvers() { return !std::exchange(cache_.inverses, {}).empty(); }

  /// The value between `lowest` and `highest` for which `build` promises the fewest iterations.
  double tune(double lowest, double highest, const std::function<OperatorPtr(double)>& build);

  /// Whether P is applied to rounding error, and not approximately with multigrid.
  bool exact();
  /// Whether the system is so small that a method factors its inner matrices by default.
  bool isSmall() const;
  /// Whether the user named a solver for a field's block.
  bool hasFieldSolver() const;

  /// The inner solver for a matrix on the field `field`, or on all fields for −1. `role` must be unique in
  /// the method: a later set-up refreshes the solver of the same role.
  OperatorPtr invert(const std::string& role, const BlockMatrixPtr& a, int field);
  OperatorPtr invert(const std::string& role, const MatrixPtr& a, int field);
  /// The same with a solver that the method prescribes, as a list with a "Type".
  OperatorPtr invertWith(const ParameterList& solver, const std::string& role, const BlockMatrixPtr& a);
  /// The same with a solver that `build` makes for A.
  OperatorPtr reuse(const std::string& role, const BlockMatrixPtr& a,
                    const std::function<RCP<Inverse>()>& build);
  /// The user's label for a field's solver; empty if there is none.
  std::string labelFor(int field) const;

  /// Whether the choice of a field's solver is left to Pommel's own.
  bool usesOwnSolver(int field) const;
  MultigridOptions multigridOptions() const;

  void markLeadingByMultigrid() { cache_.leadingByMultigrid = true; }
  void markNearlyDirect() { cache_.nearlyDirect = true; }
  void markShiftedFactors() { cache_.shiftedFactors = true; }
  void markSingular(bool singular) { cache_.looksSingular |= singular; }
  void warn(const std::string& message) { cache_.warnings.insert(message); }

 private:
  bool factorsByDefault() const;
  bool isOnLeadingField(const BlockMatrix& a, int field) const;
  std::optional<Value> settled(const std::string& key);
  RCP<Inverse> trilinosInverse(const BlockMatrixPtr& a, int field);

  const System& system_;
  const Diagnosis& diagnosis_;
  const Settings& settings_;
  const Library& library_;
  const Requests& requests_;
  Iteration iteration_;
  SetupCache& cache_;
};

}  // namespace Pommel
