#pragma once

#include "pommel/monolithic/subdomains.hpp"
#include "pommel/multigrid/cycle.hpp"

namespace Pommel {

/// An approximate inverse of the strong entries on one subdomain. It runs on the host.
class LocalSolver {
 public:
  virtual ~LocalSolver() = default;
  /// In place, on a value for each member.
  virtual void solve(double* x) const = 0;
  virtual double work() const = 0;
};
using LocalSolverMaker = std::unique_ptr<LocalSolver> (*)(const Subdomains&, const Subdomain&);

/// Incomplete LU without fill, in single precision, with the fields one after the other.
std::unique_ptr<LocalSolver> incompleteFactors(const Subdomains& all, const Subdomain& subdomain);
/// Vanka's method: one forward and one backward sweep of exact solves on small patches.
std::unique_ptr<LocalSolver> patchSweeps(const Subdomains& all, const Subdomain& subdomain);

/// Collective. Restricted additive Schwarz with one layer of overlap, between ranks and between threads. It
/// smooths only after the coarse corrections, with residuals of all of K.
std::shared_ptr<Smoothing> schwarzSmoother(const BlockMatrixPtr& k, const StrongEntries& strong,
                                           LocalSolverMaker make);

}  // namespace Pommel
