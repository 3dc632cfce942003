#include <cmath>
#include <numeric>

#include "pommel/kernels/row_kernel.hpp"
#include "pommel/monolithic/schwarz.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

// All in units in which the pivots are 1.
/// Unstable factors are made again with a heavier diagonal (Manteuffel 1980): by this at first, then thrice
/// as much.
constexpr double firstBoost = 0.05;
constexpr double boostGrowth = 3;
/// Beyond it the factors are little more than the diagonal.
constexpr double greatestBoost = 2;
/// Stable factors enlarge a random vector by 2 to 10, unstable ones by orders of magnitude.
constexpr double greatestGrowth = 30;
/// A pivot below this has collapsed. A few do at any corner, and are set to 1.
constexpr float leastPivot = 0.1F;
constexpr double collapsedShare = 0.002;
constexpr int fewCollapsed = 5;

double randomSign(int i) { return (scrambled(i) >> 40 & 2) != 0 ? 1 : -1; }

class IncompleteFactors : public LocalSolver {
 public:
  IncompleteFactors(const Subdomains& all, const Subdomain& subdomain) {
    const int n = static_cast<int>(subdomain.members.size());
    Buffer<int> place(all.indexCount(), -1);
    std::size_t entries = 0;
    for (int at = 0; at < n; ++at) {
      place[subdomain.members[at]] = at;
      entries += all.length(subdomain.members[at]);
    }
    std::array<double, 2> boosts{0, firstBoost};
    while (true) {
      int unstable = factor(all, subdomain, place, entries, boosts);
      if (unstable < 0) unstable = growingPart(subdomain);
      if (unstable < 0 || boosts[unstable] > greatestBoost) break;
      boosts[unstable] = std::max(boostGrowth * boosts[unstable], firstBoost);
    }
  }

  void solve(double* x) const override { sweeps(x, lower_.count()); }
  double work() const override { return lower_.entryCount() + upper_.entryCount(); }

 private:
  /// On the first n rows, where x is zero on the others.
  void sweeps(double* x, int n) const {
    const RowKernel<float> lower{lower_.starts.data(), lower_.columns.data(), lower_.values.data()};
    const RowKernel<float> upper{upper_.starts.data(), upper_.columns.data(), upper_.values.data()};
    const float* inverse = inversePivots_.data();
    for (int i = 0; i < n; ++i) x[i] -= lower.times<1, true>(i, x).lane[0];
    for (int i = n - 1; i >= 0; --i) x[i] = inverse[i] * (x[i] - upper.times<1, true, -1>(i, x).lane[0]);
  }

  /// 0 if the triangles of the first field blow a vector up, 1 if those of the others do, and else −1.
  int growingPart(const Subdomain& subdomain) const {
    const int n = lower_.count();
    const int leading = subdomain.fieldStarts[1];
    Values x(n);
    for (int i = 0; i < n; ++i) x[i] = randomSign(i);
    solve(x.data());
    const auto size = [&](int begin, int end) {
      return std::sqrt(std::inner_product(x.begin() + begin, x.begin() + end, x.begin() + begin, 0.0) /
                       std::max(end - begin, 1));
    };
    if (size(0, leading) < greatestGrowth && size(leading, n) < greatestGrowth) return -1;
    for (int i = 0; i < n; ++i) x[i] = i < leading ? randomSign(i) : 0;
    sweeps(x.data(), leading);
    return size(0, leading) < greatestGrowth / 3 && leading < n ? 1 : 0;
  }

  /// With `boosts` added to the diagonal of the first field and of the others. The part in which too many
  /// pivots collapse, or −1.
  int factor(const Subdomains& all, const Subdomain& subdomain, const Buffer<int>& place, std::size_t entries,
             const std::array<double, 2>& boosts) {
    const int n = static_cast<int>(subdomain.members.size());
    const double tolerated = collapsedShare * n + fewCollapsed;
    int collapsed = 0;
    BasicRowWriter<float> lower(n, entries);
    upper_ = {allocate<HostArray<int>>(n + 1), allocate<HostArray<int>>(entries + 1),
              allocate<HostArray<float>>(entries + 1)};
    int* const starts = upper_.starts.data();
    int* const columns = upper_.columns.data();
    float* const values = upper_.values.data();
    starts[0] = 0;
    inversePivots_.assign(n, 0);
    // Updates outside the pattern land where nobody reads them, which spares a test.
    Buffer<float> work(n);
    float* __restrict row = work.data();
    std::vector<int> before;
    for (int i = 0; i < n; ++i) {
      const int member = subdomain.members[i];
      const int field = all.fieldOf(member);
      before.resize(all.length(member) + 1);
      int count = 0;
      int end = starts[i];
      row[i] = 0;
      float missing = static_cast<float>(boosts[field == 0 ? 0 : 1]);
      all.visit(member, [&](int column, double value) {
        const int j = place[column];
        if (j < 0) {
          // What an unknown outside would have given a constraint's pivot.
          missing += all.fieldOf(column) < field ? static_cast<float>(value * value) : 0;
          return;
        }
        row[j] = static_cast<float>(value);
        before[count] = columns[end] = j;
        count += j < i ? 1 : 0;
        end += j > i ? 1 : 0;
      });
      std::sort(before.begin(), before.begin() + count);
      for (int at = 0; at < count; ++at) {
        const int k = before[at];
        const float factor = row[k] * inversePivots_[k];
        lower.push(k, factor);
        for (int e = starts[k], last = starts[k + 1]; e < last; ++e) row[columns[e]] -= factor * values[e];
      }
      lower.endRow();
      for (int e = starts[i]; e < end; ++e) values[e] = row[columns[e]];
      starts[i + 1] = end;
      const float pivot = row[i] + missing;
      if (!(pivot > leastPivot) && field == 0 && boosts[0] <= greatestBoost && ++collapsed > tolerated)
        return 0;
      inversePivots_[i] = pivot > leastPivot ? 1 / pivot : 1;
    }
    lower_ = lower.finish();
    upper_ = {upper_.starts, truncated(upper_.columns, starts[n]), truncated(upper_.values, starts[n])};
    return -1;
  }

  BasicRows<float> lower_;
  BasicRows<float> upper_;
  Buffer<float> inversePivots_;
};

}  // namespace

std::unique_ptr<LocalSolver> incompleteFactors(const Subdomains& all, const Subdomain& subdomain) {
  return std::make_unique<IncompleteFactors>(all, subdomain);
}

}  // namespace Pommel
