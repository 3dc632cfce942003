#include "pommel/krylov/krylov.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/krylov/cycle.hpp"

namespace Pommel {
namespace {

/// One solve: cycles of an iteration, each followed by a look at the true residual.
class Run {
 public:
  Run(const Operator& k, const Operator& preconditioner, const ConstVector& b, const KrylovOptions& options,
      Workspace& workspace)
      : k_(k), preconditioner_(preconditioner), b_(b), options_(options), workspace_(workspace) {
    const bool mustFlex = options.iteration == Iteration::Gmres && !preconditioner.isLinear();
    kind_ = mustFlex ? Iteration::FlexibleGmres : options.iteration;
  }

  KrylovResult solve(const Vector& x) {
    const KrylovResult result = runCycles(x);
    if (!options_.finalResidual) return result;
    // Any other end may have discarded a step.
    if (result.outcome != Outcome::Converged) residualOf(x, *r_);
    options_.finalResidual(*r_);
    return result;
  }

 private:
  /// An iterate with its true residual.
  struct Candidate {
    std::shared_ptr<Vector> x;
    std::shared_ptr<Vector> r;
    double size = 0;
    double measure = 0;
  };

  KrylovResult runCycles(const Vector& x) {
    if (rhsNorm_ == 0) {
      fill(x, 0);
      fill(*r_, 0);
      return {Outcome::Converged, 0, 0};
    }
    if (norm(k_.comm(), x) == 0) {
      assign(*r_, 1, b_);
    } else {
      residualOf(x, *r_);
    }
    size_ = norm(k_.comm(), *r_);
    measure_ = measure(*r_, size_);
    const double initialSize = size_;
    for (int stalls = 0; !(measure_ <= options_.tolerance);) {
      if (interrupted_) return end(Outcome::Interrupted);
      if (iterations_ >= options_.maximumIterations) return end(Outcome::IterationLimit);
      if (size_ > 1e20 * initialSize) return end(Outcome::Divergence);
      if (stalls == 3) return end(Outcome::Stagnation);
      const int before = iterations_;
      correct(x);
      if (iterations_ == before && kind_ != Iteration::Stationary) return end(Outcome::Breakdown);
      if (!candidate_) examine(x, *e_);
      const Candidate next = *std::exchange(candidate_, std::nullopt);
      const double size = next.size;
      if (!std::isfinite(size)) return end(Outcome::Breakdown);
      // Right GMRES cannot raise the residual, except by rounding.
      if (isRightGmres(kind_) && size >= size_)
        return end(interrupted_ ? Outcome::Interrupted : Outcome::Stagnation);
      stalls = stalled(iterations_ - before, size / size_) ? stalls + 1 : 0;
      assign(x, 1, *next.x);
      r_ = next.r;
      size_ = size;
      measure_ = next.measure;
      if (kind_ == Iteration::Stationary) {
        step(measure_);
      } else if (options_.reconsider && measure_ > options_.tolerance) {
        options_.reconsider(x, size);
        measure_ = measure(*r_, size);
      }
    }
    return end(Outcome::Converged);
  }

  KrylovResult end(Outcome outcome) const { return {outcome, iterations_, measure_}; }

  void residualOf(const ConstVector& x, const Vector& r) const {
    k_.act(x, r);
    combine(r, 1, b_, -1, r);
  }

  double measure(const ConstVector& r, double size) const {
    return options_.measure ? options_.measure(r) : size / rhsNorm_;
  }

  /// Makes x + ‖r‖·e the candidate, and returns whether the caller refused it although it met the tolerance.
  bool examine(const ConstVector& x, const ConstVector& e) {
    Candidate& next = candidate_.emplace(Candidate{workspace_.borrow(), workspace_.borrow()});
    combine(*next.x, 1, x, size_, e);
    residualOf(*next.x, *next.r);
    next.size = norm(k_.comm(), *next.r);
    next.measure = measure(*next.r, next.size);
    if (!(next.measure <= options_.tolerance) || !options_.accept || options_.accept(*next.x, *next.r))
      return false;
    next.measure = measure(*next.r, next.size);
    return next.measure > options_.tolerance;
  }

  bool stalled(int steps, double reduction) const {
    if (kind_ == Iteration::Stationary) return false;
    const bool fullCycle = steps == options_.restart;
    return fullCycle ? std::abs(reduction - 1) < 1e-6 : reduction > 0.5;
  }

  bool mayGoOn() const { return !interrupted_ && iterations_ < options_.maximumIterations; }

  bool step(double estimate) {
    ++iterations_;
    interrupted_ = options_.proceed && !options_.proceed(iterations_, estimate);
    return mayGoOn() && estimate > options_.tolerance;
  }

  /// e ≈ K⁻¹·r/‖r‖
  void correct(const ConstVector& x) {
    assign(*r_, 1 / size_, *r_);
    if (kind_ == Iteration::Stationary) return preconditioner_.act(*r_, *e_);
    double measurePerShare = measure_;
    double latestShare = 1;
    // Below 1e-15 a cycle's own estimate is noise.
    const auto isInRange = [&] { return latestShare > 1e-15 && latestShare < 1e12; };
    const auto fromNorm = [&](double share, const std::function<void(const Vector&)>& writeResidual) {
      candidate_.reset();
      latestShare = share;
      if (options_.measure && share > 0 && share * measurePerShare <= options_.tolerance) {
        // The measure is another norm than the one minimised, and a restart would lose the basis.
        const auto r = workspace_.borrow();
        writeResidual(*r);
        assign(*r, size_, *r);
        measurePerShare = options_.measure(*r) / share;
      }
      return step(share * measurePerShare) && isInRange();
    };
    const auto resume = [&](const ConstVector& e) {
      if (!examine(x, e) || !mayGoOn() || !isInRange()) return false;
      measurePerShare = candidate_->measure / latestShare;
      return true;
    };
    const auto fromCorrection = [&](const ConstVector& e) {
      examine(x, e);
      return step(candidate_->measure);
    };
    runCycle({kind_, options_.restart, k_, preconditioner_, fromNorm, resume, fromCorrection}, workspace_,
             *r_, *e_);
  }

  const Operator& k_;
  const Operator& preconditioner_;
  ConstVector b_;
  const KrylovOptions& options_;
  Workspace& workspace_;
  Iteration kind_;
  std::shared_ptr<Vector> r_ = workspace_.borrow();
  std::shared_ptr<Vector> e_ = workspace_.borrow();
  /// What the latest step's correction gives, if that has been computed.
  std::optional<Candidate> candidate_;
  double rhsNorm_ = norm(k_.comm(), b_);
  double size_ = 0;
  double measure_ = 0;
  int iterations_ = 0;
  bool interrupted_ = false;
};

class KrylovInverse : public Operator {
 public:
  KrylovInverse(const OperatorPtr& a, const OperatorPtr& preconditioner, KrylovOptions options,
                double acceptable)
      : Operator(text("inner GMRES to ", options.tolerance), a->rows()),
        a_(a),
        preconditioner_(preconditioner),
        options_(std::move(options)),
        acceptable_(acceptable),
        workspace_(a->rows()) {
    addPart("preconditioner", preconditioner);
  }

  void act(const ConstVector& x, const Vector& y) const override {
    fill(y, 0);
    const KrylovResult result = iterate(*a_, *preconditioner_, x, y, options_, workspace_);
    if (result.residual <= acceptable_) return;
    ++failures_;
    worst_ = std::max(worst_, result.residual);
  }
  bool isLinear() const override { return false; }
  void collectWarnings(std::vector<std::string>& warnings) const override {
    Operator::collectWarnings(warnings);
    if (failures_ == 0) return;
    warnings.push_back(text("an inner GMRES solve stopped short of its tolerance ", options_.tolerance,
                            " (cap ", options_.maximumIterations, " iterations) ", failures_,
                            " times, at worst at ", worst_));
  }

 private:
  OperatorPtr a_;
  OperatorPtr preconditioner_;
  KrylovOptions options_;
  double acceptable_;
  mutable Workspace workspace_;
  mutable int failures_ = 0;
  mutable double worst_ = 0;
};

}  // namespace

std::string nameOf(Iteration kind) {
  switch (kind) {
    case Iteration::Gmres:
      return "GMRES";
    case Iteration::FlexibleGmres:
      return "flexible GMRES";
    case Iteration::LeftGmres:
      return "left GMRES";
    case Iteration::Bicgstab:
      return "BiCGSTAB";
    case Iteration::Minres:
      return "MINRES";
    case Iteration::Stationary:
      break;
  }
  return "stationary";
}

KrylovResult iterate(const Operator& k, const Operator& preconditioner, const ConstVector& b, const Vector& x,
                     const KrylovOptions& options, Workspace& workspace) {
  return Run(k, preconditioner, b, options, workspace).solve(x);
}

OperatorPtr krylovInverse(const OperatorPtr& a, const OperatorPtr& preconditioner,
                          const KrylovOptions& options) {
  return make<KrylovInverse>(a, preconditioner, options, options.tolerance);
}

OperatorPtr exactKrylovInverse(const OperatorPtr& a, const OperatorPtr& preconditioner) {
  KrylovOptions options;
  options.tolerance = 1e-14;
  options.restart = 200;
  options.maximumIterations = 2000;
  return make<KrylovInverse>(a, preconditioner, options, 1e-10);
}

}  // namespace Pommel
