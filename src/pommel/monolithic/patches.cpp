#include <cmath>

#include "pommel/kernels/row_kernel.hpp"
#include "pommel/monolithic/schwarz.hpp"
#include "pommel/sparse/dense.hpp"

namespace Pommel {
namespace {

/// It lets a patch through whose constraints are not independent.
constexpr float patchShift = 1e-3F;
/// The cost of a patch grows with the cube of its size.
constexpr int largestPatch = 64;
/// Patches overlap, so a whole correction overshoots.
constexpr double patchDamping = 0.8;

/// The subdomain's own matrix.
BasicRows<float> localRows(const Subdomains& all, const Subdomain& subdomain) {
  const int n = static_cast<int>(subdomain.members.size());
  Buffer<int> place(all.indexCount(), -1);
  for (int at = 0; at < n; ++at) place[subdomain.members[at]] = at;
  BasicRowWriter<float> writer(n, 0);
  for (int at = 0; at < n; writer.endRow(), ++at) {
    const int member = subdomain.members[at];
    writer.reserve(all.length(member) + 1);
    double diagonal = 0;
    all.visit(member, [&](int j, double value) {
      // An unknown outside leaves what it would have given a constraint's pivot.
      diagonal +=
          j == member ? value : (place[j] < 0 && all.fieldOf(j) < all.fieldOf(member) ? value * value : 0);
      writer.pushIf(place[j] >= 0 && j != member && value != 0, place[j], static_cast<float>(value));
    });
    writer.push(at, static_cast<float>(diagonal));
  }
  return writer.finish();
}

class PatchSweeps : public LocalSolver {
 public:
  PatchSweeps(const Subdomains& all, const Subdomain& subdomain)
      : rows_(localRows(all, subdomain)),
        rhs_(rows_.count()),
        place_(rows_.count(), -1),
        covered_(rows_.count()) {
    // The constraints come first, and then each unknown that no patch holds yet.
    const int leading = subdomain.fieldStarts[1];
    for (int i = leading; i < rows_.count(); ++i) addPatch(i, leading);
    for (int i = 0; i < leading; ++i) {
      if (covered_[i] == 0) addPatch(i, leading);
    }
  }

  void solve(double* x) const override {
    std::copy_n(x, rhs_.size(), rhs_.begin());
    std::fill_n(x, rhs_.size(), 0);
    const int count = static_cast<int>(starts_.size()) - 1;
    for (int patch = 0; patch < count; ++patch) relax(patch, x);
    for (int patch = count - 1; patch >= 0; --patch) relax(patch, x);
  }

  double work() const override { return work_; }

 private:
  /// The centre, and the leading unknowns that it is most strongly linked to.
  void addPatch(int centre, int leading) {
    std::vector<std::pair<float, int>> links;
    rows_.visit(centre, [&](int j, float value) {
      if (j < leading && j != centre) links.emplace_back(-std::abs(value), j);
    });
    const auto kept = std::min<std::ptrdiff_t>(largestPatch - 1, static_cast<std::ptrdiff_t>(links.size()));
    std::partial_sort(links.begin(), links.begin() + kept, links.end());
    const std::size_t first = members_.size();
    for (std::ptrdiff_t k = 0; k < kept; ++k) members_.push_back(links[k].second);
    members_.push_back(centre);
    const int size = static_cast<int>(members_.size() - first);
    const int* own = &members_[first];
    for (int r = 0; r < size; ++r) place_[own[r]] = r;
    inverses_.resize(inverses_.size() + std::size_t{1} * size * size);
    // The transpose, so that a product runs down the columns.
    float* block = &inverses_[offsets_.back()];
    for (int r = 0; r < size; ++r) {
      rows_.visit(own[r], [&](int j, float value) {
        if (place_[j] >= 0) block[place_[j] * size + r] = value;
      });
      block[r * size + r] += patchShift;
      work_ += 2 * (0.7 * rows_.length(own[r]) + 0.3 * size);
    }
    invertDense(block, size, patchShift);
    for (int r = 0; r < size; ++r) {
      place_[own[r]] = -1;
      covered_[own[r]] = 1;
    }
    starts_.push_back(members_.size());
    offsets_.push_back(inverses_.size());
  }

  void relax(int patch, double* x) const {
    const RowKernel<float> rows{rows_.starts.data(), rows_.columns.data(), rows_.values.data()};
    const int* own = &members_[starts_[patch]];
    const auto size = static_cast<std::ptrdiff_t>(starts_[patch + 1] - starts_[patch]);
    const float* block = &inverses_[offsets_[patch]];
    std::array<double, largestDenseBlock> change;
    std::fill_n(change.begin(), size, 0);
    for (std::ptrdiff_t c = 0; c < size; ++c) {
      const double residual = rhs_[own[c]] - rows.times<1, true>(own[c], x).lane[0];
      for (std::ptrdiff_t r = 0; r < size; ++r) change[r] += residual * block[c * size + r];
    }
    for (std::ptrdiff_t r = 0; r < size; ++r) x[own[r]] += patchDamping * change[r];
  }

  BasicRows<float> rows_;
  mutable Values rhs_;
  Buffer<int> place_;
  Buffer<char> covered_;
  Buffer<int> members_;
  Buffer<std::size_t> starts_{0};
  Buffer<float> inverses_;
  Buffer<std::size_t> offsets_{0};
  double work_ = 0;
};

}  // namespace

std::unique_ptr<LocalSolver> patchSweeps(const Subdomains& all, const Subdomain& subdomain) {
  return std::make_unique<PatchSweeps>(all, subdomain);
}

}  // namespace Pommel
