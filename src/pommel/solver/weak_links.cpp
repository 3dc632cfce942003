#include "pommel/solver/weak_links.hpp"

#include <cmath>

#include "pommel/operators/compose.hpp"
#include "pommel/solver/regions.hpp"

namespace Pommel {
namespace {

/// A channel of 70 times its width is this narrow. The slowest mode of anything wider is within about 1e-3 of
/// the others, for which the stopping test has room.
constexpr double narrowNeck = 0.03;
/// In natural units a contrast shows by its square root, so this stands for one of 1e5 or more.
constexpr double sharpContrast = 1e-3;
/// A row of G maps a constant to zero if its sum is below this share of its largest entry, which allows for
/// files with six digits.
constexpr double cancellingShare = 1e-4;
/// What rounding leaves of a sum that should vanish, with room for sums of many terms.
constexpr double sumNoise = 1e-15;
/// Every rank factors the matrix of the levels, which takes about as long as a solve at this size.
constexpr int mostRegions = 5000;

/// Each row of G links the unknowns of its greatest and its least entry. Those are the two cells of a face,
/// or the two ends of an edge. Empty unless most rows map a constant to zero.
std::optional<Buffer<GraphLink>> linksOfConstants(const Matrix& g, const double* rowUnits) {
  const Rows& rows = g.entries();
  Buffer<GraphLink> links;
  links.reserve(rows.count());
  Count votes = 0;
  for (int i = 0; i < rows.count(); ++i) {
    if (rows.length(i) < 2) continue;
    GraphLink link{};
    double greatest = 0;
    double least = 0;
    double sum = 0;
    rows.visit(i, [&](int j, double value) {
      link.from = value > greatest ? j : link.from;
      link.to = value < least ? j : link.to;
      greatest = std::max(greatest, value);
      least = std::min(least, value);
      sum += value;
    });
    votes += std::abs(sum) <= cancellingShare * greatest ? 1 : -1;
    link.weight = -(rowUnits[i] * greatest) * (rowUnits[i] * least);
    if (link.weight > 0) links.push_back(link);
  }
  if (countAll(g.comm(), votes) < 0) return {};
  return links;
}

/// Whether the graph falls apart at a sharp contrast in natural units, which no scaling hides.
bool hasSharpContrast(const Matrix& g, const double* rowUnits, const Values& columnUnits) {
  const Values units = g.halo().extended(columnUnits);
  Buffer<GraphLink> links;
  for (int i = 0; i < g.entries().count(); ++i) {
    std::pair<double, int> first{0, 0};
    g.entries().visit(i, [&](int j, double value) {
      first = std::max(first, {std::abs(value) * units[j], j});
    });
    g.entries().visit(i, [&](int j, double value) {
      const double weight = (rowUnits[i] * first.first) * (rowUnits[i] * std::abs(value) * units[j]);
      if (j != first.second && weight > 0) links.push_back({first.second, j, weight});
    });
  }
  const Regions regions = findRegions(g.columns(), g.halo(), std::move(links), sharpContrast);
  return !regions.links.empty();
}

/// This rank's share of Zᵀ·(C + B·D⁻¹·G)·Z, in the rows' balance.
class LevelTerms {
 public:
  explicit LevelTerms(const Regions& regions) : regions_(regions), noise_(regions.count()) {}

  void addLinks(const Matrix& g, const double* rowUnits) {
    const Buffer<int> labels = g.halo().extended(regions_.labels);
    for (int i = 0; i < g.entries().count(); ++i) {
      sumRow(g, i, labels, rowUnits[i]);
      for (const Sum& a : row_) {
        for (const Sum& b : row_) terms_[{a.region, b.region}] += a.value * b.value;
      }
    }
  }

  void addOwnBlock(const Matrix& c, const Values& balance) {
    const Buffer<int> labels = c.halo().extended(regions_.labels);
    for (int i = 0; i < c.entries().count(); ++i) {
      if (labels[i] < 0) continue;
      // Half of it and half of its transpose.
      sumRow(c, i, labels, balance[i] / 2);
      for (const Sum& a : row_) {
        terms_[{labels[i], a.region}] += a.value;
        terms_[{a.region, labels[i]}] += a.value;
        noise_[labels[i]] += sumNoise * a.size;
      }
    }
  }

  /// Collective.
  std::pair<std::vector<Entry>, Values> total(const Comm& comm) {
    std::vector<Entry> own;
    for (const auto& [place, value] : terms_) own.push_back({place.first, place.second, value});
    sumAll(comm, noise_.data(), regions_.count());
    return {entriesOfAllRanks(comm, own), noise_};
  }

 private:
  struct Sum {
    int region;
    double value;
    double size;
  };

  /// A row of A·Z, without the sums that are only rounding.
  void sumRow(const Matrix& a, int i, const Buffer<int>& labels, double factor) {
    row_.clear();
    Sum run{-1, 0, 0};
    const auto endRun = [&] {
      if (run.region < 0) return;
      const auto same = std::find_if(row_.begin(), row_.end(), [&](Sum s) { return s.region == run.region; });
      if (same == row_.end()) return row_.push_back(run);
      *same = {run.region, same->value + run.value, same->size + run.size};
    };
    a.entries().visit(i, [&](int j, double value) {
      if (labels[j] != run.region) {
        endRun();
        run = {labels[j], 0, 0};
      }
      run.value += factor * value;
      run.size += std::abs(factor * value);
    });
    endRun();
    const auto vanishes = [](const Sum& sum) { return std::abs(sum.value) <= 100 * sumNoise * sum.size; };
    row_.erase(std::remove_if(row_.begin(), row_.end(), vanishes), row_.end());
  }

  const Regions& regions_;
  Values noise_;
  std::map<std::pair<int, int>, double> terms_;
  std::vector<Sum> row_;
};

}  // namespace

Values WeakLinks::Field::sums(const Comm& comm) const {
  const auto values = onHost(work);
  Values result(regionCount);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] >= 0) result[labels[i]] += balance[i] * values(i);
  }
  sumAll(comm, result.data(), regionCount);
  return result;
}

const WeakLinks::Findings& WeakLinks::found() const {
  if (found_) return *found_;
  const BlockMatrix& k = *system_.matrix();
  Findings findings;
  for (int f = 1; f < k.fieldCount(); ++f) {
    const int parent = parentOf(k, f);
    if (parent >= 0 && !k.block(f, parent).is_null() && !k.block(parent, f).is_null())
      examine(f, parent, findings);
  }
  return found_.emplace(std::move(findings));
}

void WeakLinks::examine(int field, int parent, Findings& findings) const {
  const BlockMatrix& k = *system_.matrix();
  const Units& units = system_.units();
  const Matrix& g = *k.block(parent, field);
  const auto rowUnits = onHost(k.part(units.rows, parent));
  std::optional<Buffer<GraphLink>> links = linksOfConstants(g, rowUnits.data());
  if (!links) {
    findings.doubt |= hasSharpContrast(g, rowUnits.data(), copyToHost(k.part(units.columns, field)));
    return;
  }
  Regions regions = findRegions(k.field(field), g.halo(), *std::move(links), narrowNeck);
  Field found{field, parent, regions.count(), {}, {}, {}, {}, makeVector(k.field(field)), {}};
  divideEntries(found.work, k.part(units.rows, field), k.part(units.columns, field));
  found.balance = copyToHost(found.work);
  LevelTerms terms(regions);
  terms.addLinks(g, rowUnits.data());
  if (!k.block(field, field).is_null()) terms.addOwnBlock(*k.block(field, field), found.balance);
  auto [entries, noise] = terms.total(k.comm());

  // A region that is closed has no level to find, and one that is wide open needs no help.
  Values outlets(regions.count());
  for (const auto& [i, j, value] : entries) outlets[i] += i == j ? value : 0;
  int weak = 0;
  for (int r = 0; r < regions.count(); ++r) {
    noise[r] += std::pow(1e3 * sumNoise, 2) * regions.volumes[r];
    weak += outlets[r] > noise[r] && regions.hangsBy(outlets[r], r, 3 * narrowNeck) ? 1 : 0;
  }
  if (weak == 0) return;

  // The sum of the constraints over a region must cancel within it, as the constant's image does.
  found.labels = std::move(regions.labels);
  found.response = randomVector(k.field(parent), 18);
  multiplyEntries(found.response, k.part(units.columns, parent), found.response);
  k.block(field, parent)->act(found.response, found.work);
  const Values flows = found.sums(k.comm());
  bool mirrored = true;
  for (int r = 0; r < regions.count(); ++r) mirrored &= flows[r] * flows[r] <= 100 * (outlets[r] + noise[r]);
  if (!mirrored || weak > mostRegions) {
    findings.doubt = true;
    return;
  }
  found.inversePivots = makeVector(k.field(parent));
  multiplyEntries(found.inversePivots, k.part(units.rows, parent), k.part(units.columns, parent));
  found.levels = LevelMatrix(entries, std::move(noise), regions.volumes);
  findings.fields.push_back(std::move(found));
}

void WeakLinks::correct(const ConstVector& b, const Vector& x) const {
  const BlockMatrix& k = *system_.matrix();
  for (const Field& field : found().fields) {
    const int f = field.index;
    assign(field.work, 1, k.part(b, f));
    for (int g = 0; g < k.fieldCount(); ++g) {
      if (!k.block(f, g).is_null()) k.block(f, g)->multiplyAdd(-1, k.part(x, g), 1, field.work, field.work);
    }
    Values levels = field.sums(k.comm());
    field.levels.solve(levels);
    const auto spread = mirror<HostArray<double>>(field.work);
    for (std::size_t i = 0; i < field.labels.size(); ++i)
      spread(i) = field.labels[i] < 0 ? 0 : levels[field.labels[i]];
    copyValues(field.work, spread);
    combine(k.part(x, f), 1, k.part(x, f), 1, field.work);
    k.block(field.parent, f)->act(field.work, field.response);
    multiplyEntries(field.response, field.inversePivots, field.response);
    combine(k.part(x, field.parent), 1, k.part(x, field.parent), -1, field.response);
  }
}

OperatorPtr WeakLinks::after(const OperatorPtr& inverse) const {
  if (!exist()) return inverse;
  const auto action = [this, inverse](const ConstVector& b, const Vector& x) {
    inverse->act(b, x);
    correct(b, x);
  };
  return makeOperator("with the levels of weakly linked regions", system_.layout(), action, {{"", inverse}});
}

}  // namespace Pommel
