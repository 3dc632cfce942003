#pragma once

#include "pommel/automatic/plan.hpp"
#include "pommel/automatic/watch.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/preconditioner/ageing.hpp"
#include "pommel/preconditioner/report.hpp"
#include "pommel/simplify/simplification.hpp"

namespace Pommel {

/// The life of one preconditioner: structure, choice of method, set-up, rebuilds, and moves to a stronger
/// method. Both the Teko factories and `Solver` run on it. All members that compute are collective.
class Preconditioner {
 public:
  /// Checks the keys of `list`, which has a "Type", and every label that it leads to.
  static Settings validate(const ParameterList& list, const Library& library);

  /// An approximation of K⁻¹ that is `supplied` takes the place of the list's method.
  Preconditioner(const ThyraOperator& k, const ParameterList& list, Library library, Requests requests,
                 Iteration iteration, const ThyraOperator& supplied = {});

  /// When P⁻¹ stays as it is for a new matrix. Only `Solver`'s iteration can tell what that costs.
  enum class Lag { Never, WhileItPays, WhileItWorks };
  /// Takes new values. Keeps the fields, the method, its parameters and the multigrid transfers, as far as
  /// the key "Reuse" and the change in the matrix allow. If it throws, the preconditioner stays as it was.
  void rebuild(const ThyraOperator& k, Lag lag = Lag::Never);
  /// Whether it is left to Pommel what one solve hands to the next.
  bool learnsFromSolves() const { return automatic_ && settings_.word("Reuse") == "Auto"; }
  /// Before each solve of `Solver`. It may take a stronger method, if the solves so far speak for one.
  void beginSolve(const KrylovOptions& options);
  /// Hears of each run that `watch` has followed.
  void noteRun(const Watch& watch, int steps, double digits);

  const Settings& settings() const { return settings_; }
  const System& system() const { return *system_; }
  const Diagnosis& diagnosis() const { return diagnosis_; }
  const Library& library() const { return library_; }
  /// P⁻¹ for the system's positive form.
  const OperatorPtr& inverse() const { return inverse_; }
  /// P⁻¹·J for vectors of the user's operator. Its first transposed application sets up a preconditioner for
  /// Kᵀ.
  OperatorPtr inUserOrder() const;
  /// It changes whenever P⁻¹ does, even where the operator stays the same object.
  Count setUps() const { return setUps_; }
  bool isAutomatic() const { return automatic_; }
  bool isSupplied() const { return !supplied_.is_null(); }
  /// Whether P⁻¹ was built for other values. Factors are then a preconditioner like any other.
  bool isLagged() const { return lag_ != Lag::Never; }
  bool hasFactors() const { return cache_.nearlyDirect; }
  bool isNearlyDirect() const { return cache_.nearlyDirect && !isLagged(); }
  bool hasShiftedFactors() const { return cache_.shiftedFactors && !isLagged(); }
  bool looksSingular() const { return cache_.looksSingular; }
  std::string methodName() const;

  /// Whether multigrid has to cope with a leading block that looks singular.
  bool hasUnsuitedMultigrid() const { return cache_.leadingByMultigrid && diagnosis_.singularLeading; }

  /// A watch for the current stage.
  Watch watch(double tolerance, int iterationsLeft) const;
  /// Renews a lagged stage. Otherwise it
  /// moves on to the next stage that can be built, and returns whether there was one. If not, the current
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
  void planAnew();
  /// Sets up for the current system. If it throws, the set-up stays as it was.
  void renew();
  /// The same, and returns whether it succeeded.
  bool tryToRenew(const std::string& reason);
  /// Sets up again for the earlier system, after a failure that may have left the solvers half refreshed.
  void restore();
  void planAgain(const std::string& reason, bool sameUnknowns);
  void refresh(const Simplification& simplifiedEarlier);
  /// Why P⁻¹ should not stay as it is for the current system; empty if it should.
  std::string whyRenew(const Age& age, Lag lag);
  double renewalWork() const;
  /// Returns whether it took a factorisation, for the sake of the solves to come.
  bool factorIfItPays();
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
  /// Whether factors that should have paid could not be made, as when memory is short.
  bool factorsFailed_ = false;
  ThyraOperator matrix_;
  ThyraOperator supplied_;
  /// The latest matrix, and the one that P⁻¹ was built for.
  std::shared_ptr<const System> system_;
  std::shared_ptr<const System> built_;
  Lag lag_ = Lag::Never;
  Count setUps_ = 0;
  Ledger ledger_;
  SoftProbe probe_;
  /// That of Kᵀ, once it was asked for. The operators that were handed out share it.
  std::shared_ptr<std::unique_ptr<Preconditioner>> transpose_ =
      std::make_shared<std::unique_ptr<Preconditioner>>();
  /// What became of P⁻¹ since the latest rebuild began.
  std::vector<std::string> kept_;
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
