#include <cmath>
#include <cstdio>

#include "pommel/kernels/row_kernel.hpp"
#include "pommel/monolithic/schwarz.hpp"
#include "pommel/base/tune.hpp"

namespace Pommel {
namespace {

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
    for (double boost = tune("BOOST", 0); !factor(all, subdomain, place, entries, boost);) boost = std::max(2 * boost, tune("B0", 0.05));
  }

  void solve(double* x) const override {
    const RowKernel<float> lower{lower_.starts.data(), lower_.columns.data(), lower_.values.data()};
    const RowKernel<float> upper{upper_.starts.data(), upper_.columns.data(), upper_.values.data()};
    const float* inverse = inversePivots_.data();
    const int n = lower_.count();
    for (int i = 0; i < n; ++i) x[i] -= lower.times<1, true>(i, x).lane[0];
    for (int i = n - 1; i >= 0; --i) x[i] = inverse[i] * (x[i] - upper.times<1, true, -1>(i, x).lane[0]);
  }

  double work() const override { return lower_.entryCount() + upper_.entryCount(); }

 private:
  /// With `boost` added to the diagonal of the first field. False if too many pivots collapse.
  bool factor(const Subdomains& all, const Subdomain& subdomain, const Buffer<int>& place, std::size_t entries, double boost) {
    const int n = static_cast<int>(subdomain.members.size());
    const float leastPivot = tune("PIV", 0.1);
    const double tolerated = boost > 0.7 ? n : tune("BAD", 0.002) * n + 5;
    int collapsed = 0;
    BasicRowWriter<float> lower(n, entries);
    upper_ = {allocate<HostArray<int>>(n + 1), allocate<HostArray<int>>(entries + 1), allocate<HostArray<float>>(entries + 1)};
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
      float missing = field == 0 ? static_cast<float>(boost) : 0;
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
      if (!(pivot > leastPivot) && field == 0 && ++collapsed > tolerated) return false;
      inversePivots_[i] = pivot > leastPivot ? 1 / pivot : 1;
    }
    if (tune("V", 0)) std::printf("  ilu n=%d entries=%zu boost=%g collapsed=%d\n", n, entries, boost, collapsed);
    lower_ = lower.finish();
    upper_ = {upper_.starts, truncated(upper_.columns, starts[n]), truncated(upper_.values, starts[n])};
    return true;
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
