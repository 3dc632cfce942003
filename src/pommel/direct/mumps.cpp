#include "pommel/direct/direct.hpp"

#ifdef POMMEL_HAS_MUMPS

#include <dmumps_c.h>

#include <cmath>

#include "pommel/base/memory_limits.hpp"
#include "pommel/base/turn.hpp"
#include "pommel/base/work.hpp"
#include "pommel/direct/ordering.hpp"
#include "pommel/direct/root_vector.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/sparse/symmetry.hpp"

namespace Pommel {
namespace {

/// One MUMPS instance, with its controls numbered as in the MUMPS manual.
class Instance {
 public:
  enum Job { Initialise = -1, Terminate = -2, Analyse = 1, Factor = 2, Solve = 3 };
  enum Kind { General = 0, SymmetricWithoutPivoting = 1, Symmetric = 2 };

  Instance(const Comm& comm, Kind kind) : comm_(comm) {
    data.comm_fortran = MPI_Comm_c2f(rawComm(comm));
    data.par = 1;
    data.sym = kind;
    run(Initialise);
    for (int stream = 1; stream <= 4; ++stream) control(stream) = 0;
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance() {
    int finalised = 0;
    MPI_Finalized(&finalised);
    if (finalised == 0) run(Terminate);
  }

  /// Returns the status, which is the same on every rank.
  int run(Job job) {
    // An operator may outlive its solver, and end in any thread.
    const Turn turn = waitForTurn(comm_);
    data.job = job;
    dmumps_c(&data);
    return info(1);
  }
  MUMPS_INT& control(int index) { return data.icntl[index - 1]; }
  int info(int index) const { return data.infog[index - 1]; }
  double flops() const { return data.rinfog[0]; }

  DMUMPS_STRUC_C data{};

 private:
  Comm comm_;
};

/// `MinimumDegree` is the form of it that copes with dense rows.
enum Ordering { Supplied = 1, MinimumFill = 2, MinimumDegree = 6, Automatic = 7 };

/// CNTL(3): a pivot is null if its row is below this share of the scaled matrix's norm. Rounding leaves a
/// null pivot at some tens of 1e-16, and the least shift that Pommel applies is 1e-13.
constexpr double nullPivotShare = 1e-14;

bool lacksWorkspace(int status) { return status == -8 || status == -9 || status == -17 || status == -20; }

class Mumps : public Inverse {
 public:
  Mumps(const Layout& layout, const DirectOptions& options)
      : Inverse("MUMPS", layout),
        pivoting_(options.pivoting),
        vector_(layout, true),
        work_(makeVector(layout)) {}

  void refresh(const BlockMatrixPtr& a) override {
    const auto factors = symmetrisingFactors(*a);
    const MatrixPtr whole = joinBlocks(*a);
    const bool samePattern =
        load(whole, *a, factors.value_or(std::vector<double>(a->fieldCount(), 1)), factors.has_value());
    if (!samePattern || !mumps_) analyse(whole);
    int status = factor();
    if (status < 0 && !pivoting_) {
      pivoting_ = true;
      analyse(whole);
      status = factor();
    }
    if (status < 0) fail(status);
    relabel(text("MUMPS ", symmetric_ ? "LDLt" : "LU", pivoting_ ? "" : " without pivoting", " on ",
                 rows().globalSize(), " rows"));
  }

  void act(const ConstVector& x, const Vector& y) const override {
    // INFO(9) counts the entries of the factors, or millions of them if negative.
    const double entries = mumps_->data.info[8] < 0 ? -1e6 * mumps_->data.info[8] : mumps_->data.info[8];
    noteWork((symmetric_ ? 4 : 2) * entries + 100.0 * rows().size());
    multiplyEntries(work_, rowScale_, x);
    mumps_->data.rhs = vector_.collect(work_);
    const int status = mumps_->run(Instance::Solve);
    if (status < 0) fail(status);
    vector_.distribute(y);
    multiplyEntries(y, columnScale_, y);
  }

  bool looksSingular() const override { return pivoting_ && mumps_->info(28) > 0; }
  double factoredRows() const override { return static_cast<double>(rows().globalSize()); }

 private:
  /// Copies the entries, scaled to a unit diagonal where there is one. Returns whether the pattern is as
  /// before.
  bool load(const MatrixPtr& a, const BlockMatrix& blocks, const std::vector<double>& factors,
            bool symmetric) {
    Values rowScale = diagonalOf(*a);
    Values columnScale(rowScale.size());
    for (int f = 0; f < blocks.fieldCount(); ++f) {
      for (int i = blocks.offset(f); i < blocks.offset(f + 1); ++i) {
        const bool scalable = !pivoting_ && rowScale[i] != 0;
        columnScale[i] = scalable ? 1 / std::sqrt(std::abs(factors[f] * rowScale[i])) : 1;
        rowScale[i] = factors[f] * columnScale[i];
      }
    }
    rowScale_ = copyToDevice(rowScale);
    columnScale_ = copyToDevice(columnScale);
    columnScale = a->halo().extended(std::move(columnScale));

    Buffer<MUMPS_INT> rowIds;
    Buffer<MUMPS_INT> columnIds;
    values_.clear();
    const int most = symmetric ? a->entries().entryCount() / 2 + rows().size() : a->entries().entryCount();
    rowIds.reserve(most);
    columnIds.reserve(most);
    values_.reserve(most);
    int longest = 0;
    for (int i = 0; i < rows().size(); ++i) {
      longest = std::max(longest, a->entries().length(i));
      a->entries().visit(i, [&](int j, double value) {
        if (symmetric && a->halo().globalId(j) > rows().first() + i) return;
        rowIds.push_back(static_cast<MUMPS_INT>(rows().first() + i + 1));
        columnIds.push_back(static_cast<MUMPS_INT>(a->halo().globalId(j) + 1));
        values_.push_back(rowScale[i] * value * columnScale[j]);
      });
    }
    hasDenseRow_ = onAnyRank(comm(), longest > denseRowLength(rows()));
    const bool same =
        onEveryRank(comm(), symmetric == symmetric_ && rowIds == rowIds_ && columnIds == columnIds_);
    symmetric_ = symmetric;
    if (!same) {
      rowIds_ = std::move(rowIds);
      columnIds_ = std::move(columnIds);
    }
    return same;
  }

  std::unique_ptr<Instance> analysed(Ordering ordering, std::vector<int> places = {}) {
    const auto symmetricKind = pivoting_ ? Instance::Symmetric : Instance::SymmetricWithoutPivoting;
    auto mumps = std::make_unique<Instance>(comm(), symmetric_ ? symmetricKind : Instance::General);
    mumps->control(7) = ordering;
    mumps->control(18) = comm()->getSize() > 1 ? 3 : 0;  // Distributed entry costs more.
    mumps->control(6) = 0;   // No column permutation, which needs the values in one place.
    mumps->control(12) = 1;  // Nor an ordering of pivot pairs, which takes several times as long.
    mumps->control(13) = 1;  // No ScaLAPACK, whose Cholesky refuses negative pivots.
    mumps->control(14) = pivoting_ ? 30 : 5;
    if (pivoting_) {
      mumps->control(24) = 1;  // Null pivots are set aside, so consistent singular systems are solved.
      mumps->data.cntl[2] = nullPivotShare;
    } else {
      mumps->control(8) = 0;
      mumps->data.cntl[0] = 0;
    }
    mumps->data.perm_in = places.data();
    mumps->data.n = static_cast<MUMPS_INT>(rows().globalSize());
    mumps->data.nnz = mumps->data.nnz_loc = static_cast<MUMPS_INT8>(values_.size());
    mumps->data.irn = mumps->data.irn_loc = rowIds_.data();
    mumps->data.jcn = mumps->data.jcn_loc = columnIds_.data();
    mumps->data.a = mumps->data.a_loc = values_.data();
    if (const int status = mumps->run(Instance::Analyse); status < 0) fail(status);
    return mumps;
  }

  /// The local orderings are quick, and win in two dimensions. Nested dissection repays its cost when much
  /// work is left.
  void analyse(const MatrixPtr& a) {
    mumps_.reset();
    factors_ = {};
    // On some nonsymmetric patterns minimum fill leaves ten times the work of minimum degree.
    mumps_ = analysed(hasDenseRow_ || !symmetric_ ? MinimumDegree : MinimumFill);
    const auto entries = static_cast<double>(a->globalEntryCount());
    if (mumps_->flops() > 3e4 * entries) {
      const std::vector<int> places = nestedDissection(a);
      std::unique_ptr<Instance> dissected =
          analysed(onAnyRank(comm(), !places.empty()) ? Supplied : Automatic, places);
      if (dissected->flops() < mumps_->flops()) mumps_ = std::move(dissected);
    }
    requireMemory();
  }

  void requireMemory() const {
    // The factors are too large for the gaps that the set-up has left.
    if (mumps_->data.info[14] > 50) arena::trim();
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(rawComm(comm()), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    const double own = 1e6 * mumps_->data.info[14];
    double together = own;
    MPI_Allreduce(MPI_IN_PLACE, &together, 1, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);
    const auto shortage = [&](double needed, double left, const char* where) {
      return needed <= left ? ""
                            : text("the factors of a matrix of ", rows().globalSize(), " rows need ",
                                   std::lround(needed / 1e6), " MB of memory on one ", where, ", and ",
                                   std::lround(left / 1e6), " MB are free");
    };
    const std::string onNode = shortage(together, memoryLeftOnNode(), "node");
    throwIfAny(comm(), onNode.empty() ? shortage(own, addressSpaceLeft(), "rank") : onNode);
  }

  /// Pivoting can outgrow the workspace that the analysis predicted.
  int factor() {
    mumps_->data.a = mumps_->data.a_loc = values_.data();
    // MUMPS's own workspace would lie on small pages. INFO(8) counts reals, or millions of them if negative.
    const double reals = mumps_->data.info[7] < 0 ? -1e6 * mumps_->data.info[7] : mumps_->data.info[7];
    const auto millions = static_cast<int>(reals * (1 + mumps_->control(14) / 100.0) / 1e6) + 1;
    factors_ = {};
    collectively(comm(), [&] {
      factors_ = allocate<HostArray<double>>(millions > 1 ? millions * std::size_t{1000000} : 0);
    });
    if (millions > 1) {
      mumps_->data.wk_user = factors_.data();
      mumps_->data.lwk_user = -millions;
    }
    int status = mumps_->run(Instance::Factor);
    for (int attempt = 0; attempt < 10 && lacksWorkspace(status); ++attempt) {
      factors_ = {};
      mumps_->data.lwk_user = 0;
      mumps_->control(14) = 2 * mumps_->control(14) + 50;
      status = mumps_->run(Instance::Factor);
    }
    return status;
  }

  [[noreturn]] void fail(int status) const {
    const bool memory = lacksWorkspace(status) || status == -5 || status == -7 || status == -13;
    const bool singular = status == -6 || status == -10 || status == -2;
    throw Error(text("MUMPS cannot factor a matrix of ", rows().globalSize(), " rows",
                     memory ? ": there is too little memory" : "", singular ? ": it is singular" : "",
                     " (status ", status, ")"));
  }

  bool pivoting_;
  bool symmetric_ = false;
  bool hasDenseRow_ = false;
  Buffer<MUMPS_INT> rowIds_;
  Buffer<MUMPS_INT> columnIds_;
  Values values_;
  Vector rowScale_;
  Vector columnScale_;
  mutable RootVector vector_;
  Vector work_;
  HostArray<double> factors_;
  std::unique_ptr<Instance> mumps_;
};

}  // namespace

bool hasMumps() { return true; }

RCP<Inverse> mumpsInverse(const BlockMatrixPtr& a, const DirectOptions& options) {
  const auto inverse = make<Mumps>(a->rows(), options);
  inverse->refresh(a);
  return inverse;
}

}  // namespace Pommel

#else

namespace Pommel {

bool hasMumps() { return false; }

RCP<Inverse> mumpsInverse(const BlockMatrixPtr& /*a*/, const DirectOptions& /*options*/) {
  throw Error("this Pommel was built without MUMPS: install it and rebuild, or use \"Pommel Direct\"");
}

}  // namespace Pommel

#endif
