#include "pommel/direct/direct.hpp"
#include "pommel/inverse/library.hpp"
#include "pommel/krylov/krylov.hpp"
#include "pommel/multigrid/multigrid.hpp"

namespace Pommel {
namespace {

class InnerIteration : public Inverse {
 public:
  InnerIteration(const BlockMatrixPtr& a, const RCP<Inverse>& preconditioner, KrylovOptions options)
      : Inverse("Belos", a->rows()), preconditioner_(preconditioner), options_(std::move(options)) {
    use(a);
  }
  void refresh(const BlockMatrixPtr& a) override {
    preconditioner_->refresh(a);
    use(a);
  }
  void act(const ConstVector& x, const Vector& y) const override { iteration_->act(x, y); }

 private:
  void use(const BlockMatrixPtr& a) {
    iteration_ = krylovInverse(a, preconditioner_, options_);
    clearParts();
    addPart("", iteration_);
  }

  RCP<Inverse> preconditioner_;
  KrylovOptions options_;
  OperatorPtr iteration_;
};

RCP<Inverse> buildMultigrid(const BlockMatrixPtr& a, const Settings& settings, const Library& /*library*/) {
  return multigridInverse(
      a, {settings.get<double>("Threshold"), settings.get<int>("Sweeps"), settings.get<int>("Coarse Size"),
          settings.get<int>("Cycles"), settings.get<int>("Rows Per Rank"), asksForColours(settings)});
}

RCP<Inverse> buildKrylov(const BlockMatrixPtr& a, const Settings& settings, const Library& library) {
  KrylovOptions options;
  options.tolerance = settings.get<double>("Tolerance");
  options.maximumIterations = settings.get<int>("Maximum Iterations");
  const std::string label =
      settings.has("Use Preconditioner") ? settings.word("Use Preconditioner") : "Pommel Multigrid";
  return make<InnerIteration>(a, library.invert(label, a), options);
}

}  // namespace

Key smootherKey() {
  return Key::choice(
      "Smoother", {"Auto", "Coloured"},
      "The order of the rows in Pommel's own smoothers. Coloured takes all rows of a colour at once. "
      "Auto does so on a GPU, and elsewhere gives each thread a range of rows.",
      "Auto");
}

bool asksForColours(const Settings& settings) {
  return !deviceIsHost || settings.word("Smoother") == "Coloured";
}

const std::vector<InnerType>& innerTypes() {
  const MultigridOptions multigrid;
  const Key pivoting = Key::boolean("Pivoting", "Whether to pivot for stability.", true);
  static const std::vector<InnerType> types{
      {"Pommel Multigrid",
       "Smoothed aggregation multigrid, one hierarchy for equal components",
       {Key::real("Threshold", {0, 1, true}, "A link is strong from this share of its row's strongest.",
                  multigrid.threshold),
        Key::integer("Sweeps", {1, 100}, "Smoothing steps before and after each coarse correction.",
                     multigrid.sweeps),
        Key::integer("Coarse Size", Range::atLeast(1), "A grid of at most this many rows is factored.",
                     multigrid.coarseSize),
        Key::integer("Cycles", {1, 100}, "Coarse corrections on the finest grid.", multigrid.cycles),
        Key::integer("Rows Per Rank", Range::atLeast(1),
                     "A coarse grid with fewer rows on each rank moves to fewer ranks.",
                     multigrid.rowsPerRank),
        smootherKey()},
       buildMultigrid},
      {"Pommel Direct",
       "A sparse factorisation: KLU on one rank for a tiny matrix or without MUMPS, else MUMPS",
       {pivoting},
       [](const auto& a, const auto& settings, const auto&) {
         return directInverse(a, {settings.template get<bool>("Pivoting")});
       }},
      {"Pommel MUMPS",
       "MUMPS: distributed LDLt for a symmetric matrix, LU otherwise",
       {pivoting},
       [](const auto& a, const auto& settings, const auto&) {
         return mumpsInverse(a, {settings.template get<bool>("Pivoting")});
       }},
      {"Pommel Krylov",
       "An inner Belos GMRES iteration; the outer iteration must be flexible",
       {Key::words("Use Preconditioner", "The label of its preconditioner; Pommel Multigrid if absent."),
        Key::real("Tolerance", {0, 1, true}, "The relative residual to reach.", 1e-3),
        Key::integer("Maximum Iterations", Range::atLeast(1),
                     "The cap on each solve. Reaching it gives a warning.", 50)},
       buildKrylov}};
  return types;
}

const InnerType* findInnerType(const std::string& type) {
  for (const InnerType& inner : innerTypes()) {
    if (inner.type == type) return &inner;
  }
  return nullptr;
}

}  // namespace Pommel
