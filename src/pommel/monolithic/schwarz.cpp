#include "pommel/monolithic/schwarz.hpp"

#include "pommel/base/work.hpp"

namespace Pommel {
namespace {

class Schwarz : public Smoothing {
 public:
  Schwarz(const BlockMatrixPtr& k, const StrongEntries& strong, LocalSolverMaker make)
      : k_(k),
        residual_(makeVector(k->rows())),
        solutionOnHost_(allocate<HostArray<double>>(deviceIsHost ? 0 : k->rows().size())) {
    const Subdomains subdomains(strong);
    halo_ = subdomains.halo();
    const Values rowScale = halo_->extended(strong.rows);
    parts_ = Pieces(k->rows().size()).collect([&](const Piece& piece) {
      const Subdomain& own = subdomains.all()[piece.index];
      Part part{own.members, {}, {}, Values(own.members.size()), make(subdomains, own)};
      for (std::size_t at = 0; at < own.members.size(); ++at) {
        part.rowScale.push_back(rowScale[own.members[at]]);
        part.columnScale.push_back(own.owned[at] != 0 ? strong.columns[own.members[at]] : 0);
      }
      return part;
    });
  }

  void start(const ConstVector& b, const Vector& x) override {
    b_ = b;
    x_ = x;
    fill(x, 0);
    assign(residual_, 1, b);
    current_ = true;
  }

  const Vector& residual() override {
    if (std::exchange(current_, true)) return residual_;
    k_->act(x_, residual_);
    combine(residual_, 1, b_, -1, residual_);
    return residual_;
  }

  void sweep() override {
    const int n = k_->rows().size();
    const auto r = onHost(residual());
    const auto ghosts = onHost(ConstVector(halo_->fetch(residual_.data()), halo_->ghostCount()));
    const auto x = deviceIsHost ? mirror<HostArray<double>>(x_) : solutionOnHost_;
    copyValues(x, x_);
    Pieces(n).forEach([&](const Piece& piece) {
      Part& part = parts_[piece.index];
      const int* members = part.members.data();
      const std::size_t size = part.members.size();
      for (std::size_t at = 0; at < size; ++at)
        part.values[at] = part.rowScale[at] * (members[at] < n ? r(members[at]) : ghosts(members[at] - n));
      part.solver->solve(part.values.data());
      for (std::size_t at = 0; at < size; ++at) {
        if (part.columnScale[at] != 0) x(members[at]) += part.columnScale[at] * part.values[at];
      }
    });
    copyValues(x_, x);
    for (const Part& part : parts_)
      noteWork(part.solver->work() + 8 * workPerVectorEntry * static_cast<double>(part.members.size()));
    current_ = false;
  }

  bool keepsResidual() const override { return true; }

 private:
  struct Part {
    Buffer<int> members;
    Values rowScale;
    /// Zero in the overlap.
    Values columnScale;
    Values values;
    std::unique_ptr<LocalSolver> solver;
  };

  BlockMatrixPtr k_;
  std::shared_ptr<const Halo> halo_;
  std::vector<Part> parts_;
  ConstVector b_;
  Vector x_;
  Vector residual_;
  HostArray<double> solutionOnHost_;
  bool current_ = false;
};

}  // namespace

std::shared_ptr<Smoothing> schwarzSmoother(const BlockMatrixPtr& k, const StrongEntries& strong,
                                           LocalSolverMaker make) {
  return std::make_shared<Schwarz>(k, strong, make);
}

}  // namespace Pommel
