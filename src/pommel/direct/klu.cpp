#include <trilinos_klu_decl.h>

#include <cmath>

#include "pommel/base/work.hpp"
#include "pommel/direct/direct.hpp"
#include "pommel/direct/root_vector.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// Rounding in the products that form a coarse grid leaves a null pivot up to this share of the largest.
constexpr double nullPivot = 1e-10;

/// A copy with the first diagonal entry doubled in each connected part that maps constants to zero.
Rows pinned(const Rows& rows, double tolerance, bool& anyPinned) {
  const Buffer<int> root = connectedParts(rows);
  Buffer<char> anchored(rows.count());
  for (int i = 0; i < rows.count(); ++i) {
    double total = 0;
    double size = 0;
    rows.visit(i, [&](int, double value) {
      total += value;
      size += std::abs(value);
    });
    if (std::abs(total) > tolerance * size) anchored[root[i]] = 1;
  }
  RowWriter writer(rows.count(), rows.entryCount());
  for (int i = 0; i < rows.count(); ++i) {
    const bool pin = root[i] == i && anchored[i] == 0;
    anyPinned |= pin;
    rows.visit(i, [&](int j, double value) { writer.push(j, pin && j == i ? 2 * value : value); });
    writer.endRow();
  }
  return writer.finish();
}

/// KLU through its own serial interface, since Amesos2's parallel wrapper in Debian's Trilinos 13.2 is wrong.
class Klu : public Inverse {
 public:
  Klu(const BlockMatrixPtr& a, double nullTolerance, bool pivoting)
      : Inverse(text("KLU on ", a->rows().globalSize(), " rows"), a->rows()), nullTolerance_(nullTolerance) {
    trilinos_klu_defaults(&common_);
    common_.tol = pivoting ? 0.1 : 1e-12;
    common_.btf = 0;
  }
  Klu(const Klu&) = delete;
  Klu& operator=(const Klu&) = delete;
  ~Klu() override { release(); }

  void refresh(const BlockMatrixPtr& blocks) override {
    const PatternPtr before = pattern_;
    const MatrixPtr a = onKnownPattern(joinBlocks(*blocks), pattern_);
    const bool joinsRanks = onAnyRank(comm(), a->halo().ghostCount() > 0);
    vector_ = std::make_unique<RootVector>(rows(), joinsRanks);
    bool anyPinned = false;
    const Rows entries = pinned(joinsRanks ? gathered(*a) : a->entries(), nullTolerance_, anyPinned);
    trilinos_klu_free_numeric(&numeric_, &common_);
    if (pattern_ != before) release();
    size_ = entries.count();
    if (size_ > 0) {
      if (symbolic_ == nullptr)
        symbolic_ = trilinos_klu_analyze(size_, entries.starts.data(), entries.columns.data(), &common_);
      numeric_ = symbolic_ == nullptr ? nullptr
                                      : trilinos_klu_factor(entries.starts.data(), entries.columns.data(),
                                                            entries.values.data(), symbolic_, &common_);
    }
    const char* cause =
        common_.status == TRILINOS_KLU_SINGULAR ? "it is singular" : "there is too little memory";
    throwIfAny(comm(), size_ == 0 || numeric_ != nullptr
                           ? ""
                           : text("KLU cannot factor a matrix of ", rows().globalSize(), " rows: ", cause));
    const bool tinyPivot =
        size_ > 0 && trilinos_klu_rcond(symbolic_, numeric_, &common_) != 0 && common_.rcond < nullPivot;
    singular_ = onAnyRank(comm(), anyPinned || tinyPivot);
  }

  bool looksSingular() const override { return singular_; }
  double factoredRows() const override { return static_cast<double>(rows().globalSize()); }

  void act(const ConstVector& x, const Vector& y) const override {
    noteWork(numeric_ == nullptr ? 0 : 1.5 * (numeric_->lnz + numeric_->unz));
    double* values = vector_->collect(x);
    // KLU took the rows for columns, so the transposed solve is the one we need.
    if (size_ > 0) trilinos_klu_tsolve(symbolic_, numeric_, size_, 1, values, &common_);
    vector_->distribute(y);
  }

 private:
  void release() {
    trilinos_klu_free_numeric(&numeric_, &common_);
    trilinos_klu_free_symbolic(&symbolic_, &common_);
  }

  double nullTolerance_;
  PatternPtr pattern_;
  int size_ = 0;
  bool singular_ = false;
  std::unique_ptr<RootVector> vector_;
  mutable trilinos_klu_common common_{};
  trilinos_klu_symbolic* symbolic_ = nullptr;
  trilinos_klu_numeric* numeric_ = nullptr;
};

}  // namespace

RCP<Inverse> kluInverse(const BlockMatrixPtr& a, double nullTolerance, bool pivoting) {
  const auto inverse = make<Klu>(a, nullTolerance, pivoting);
  inverse->refresh(a);
  return inverse;
}

RCP<Inverse> directInverse(const BlockMatrixPtr& a, const DirectOptions& options) {
  // KLU has finished a tiny matrix before MUMPS has started, but cannot set null pivots aside.
  const bool tiny = a->rows().globalSize() == 0 || (!options.pivoting && a->globalEntryCount() <= 30000);
  return hasMumps() && !tiny ? mumpsInverse(a, options) : kluInverse(a, 1e-15, options.pivoting);
}

}  // namespace Pommel
