#pragma once

#include "pommel/automatic/plan.hpp"
#include "pommel/automatic/watch.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/preconditioner/report.hpp"
#include "pommel/simplify/simplification.hpp"

namespace Pommel {

/// The life of one preconditioner: structure, choice of method, set-up, rebuilds, and moves to a stronger
/// method. Both the Teko factories and `Solver` run on it. All members that compute are collective.
class Preconditioner {
 public:
  /// Checks the keys of `list`, which has a "Type", and every label that it leads to.
  static Settings validate(const ParameterList& list, const Library& library);

  Preconditioner(const ThyraOperator& k, const ParameterList& list, Library library, Requests requests,
                 Iteration iteration);

  /// Takes new values. Keeps the fields, the method, its parameters and the multigrid transfers, as far as
  /// the key "Reuse" and the change in the matrix allow. If it throws, the preconditioner stays as it was.
  void rebuild(const ThyraOperator& k);

  const Settings& settings() const { return settings_; }
  const System& system() const { return *system_; }
  const Diagnosis& diagnosis() const { return diagnosis_; }
  const Library& library() const { return library_; }
  /// P⁻¹ for the system's positive form.
  const OperatorPtr& inverse() const { return inverse_; }
  /// P⁻¹·J for vectors of the user's operator.
  OperatorPtr inUserOrder() const;
  bool isAutomatic() const { return automatic_; }
  bool isNearlyDirect() const { return cache_.nearlyDirect; }
  bool hasShiftedFactors() const { return cache_.shiftedFactors; }
  bool looksSingular() const { return cache_.looksSingular; }
  std::string methodName() const;

  /// Whether multigrid has to cope with a leading block that looks singular.
  bool hasUnsuitedMultigrid() const { return cache_.leadingByMultigrid && diagnosis_.singularLeading; }

  /// A watch for the current stage.
  Watch watch(double tolerance, int iterationsLeft) const;
  /// Moves on to the next stage that can be built, and returns whether there was one. If not, the current
  /// stage stays for good. `failure` says why the stage ended, if the watch did not end it.
  bool advance(Watch& watch, const std::string& failure = "");
  /// For someone else's Krylov loop: keeps a stage for good. Where the diagnosis leaves the choice open, that
  /// is the first which is fast on a trial problem.
  void settle();

  /// The current method with every chosen value spelt out.
  ParameterList resolved() const;
  /// Fills in all that concerns the set-up.
  void describe(Report& report) const;

 private:
  void planAndBuild();
  void planAgain(const std::string& reason);
  void refresh(const std::shared_ptr<const System>& earlier, const Simplification& simplifiedEarlier);
  bool simplifies() const { return settings_.find(simplifyKey) == Value(true); }
  void build(const Stage& stage, SetupCache& cache);
  bool buildFrom(std::size_t first);
  void timed(const std::string& name, const std::function<void()>& work);

  ParameterList list_;
  Settings settings_;
  Library library_;
  Requests requests_;
  Iteration iteration_;
  bool automatic_;
  bool settled_ = false;
  ThyraSpace range_;
  ThyraSpace domain_;
  std::shared_ptr<const System> system_;
  Simplification simplified_;
  Diagnosis diagnosis_;
  Plan plan_;
  std::size_t stage_ = 0;
  /// On the stages that were left, and on the set-up of this one.
  double spentWork_ = 0;
  SetupCache cache_;
  OperatorPtr inverse_;
  std::vector<std::string> decisions_;
  std::vector<Report::Phase> phases_;
};

/// Collective. Runs `work` under a Teuchos timer, and returns its time and the peak memory after it.
Report::Phase measurePhase(const std::string& name, const std::function<Comm()>& work);

}  // namespace Pommel
