#include "pommel/structure/system.hpp"

#include "pommel/interop/tpetra.hpp"
#include "pommel/interop/unwrap.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/structure/penalties.hpp"

namespace Pommel {
namespace {

MatrixPtr squareView(const ThyraOperator& k) {
  MatrixPtr flat = unwrap(k);
  if (flat->rows().globalSize() != flat->columns().globalSize()) {
    throw Error(text("the matrix must be square, not ", flat->rows().globalSize(), " x ",
                     flat->columns().globalSize()));
  }
  if (!(flat->rows() == flat->columns()))
    throw Error("the matrix's domain and range must be distributed alike");
  return flat;
}

BlockMatrixPtr sourceOf(const ThyraOperator& k) {
  return isBlocked(k) ? unwrapBlocks(k) : singleBlock(squareView(k));
}

Fields fieldsOfBlocks(const BlockMatrix& k) {
  Fields fields{{}, k.fieldCount(), "from the blocked operator", false, true};
  for (int f = 0; f < k.fieldCount(); ++f) fields.labels.insert(fields.labels.end(), k.field(f).size(), f);
  return fields;
}

/// The place of each row within its field.
NodeKeys placesInFields(const Fields& fields) {
  std::vector<std::uint64_t> next(fields.count);
  NodeKeys keys;
  for (const int label : fields.labels) keys.push_back(next[label]++);
  return keys;
}

Buffer<char> fixedFlags(const RowSummary& summary) {
  Buffer<char> flags(summary.size());
  for (int i = 0; i < summary.size(); ++i)
    flags[i] = summary.unused[i] != 0 ? FixedRows::unused : static_cast<char>(summary.isFixed(i));
  return flags;
}

RowFlags byField(const Buffer<char>& flags, const Unknowns& unknowns) {
  RowFlags labelled(unknowns.fields.count);
  for (std::size_t i = 0; i < flags.size(); ++i) labelled[unknowns.fields.labels[i]].push_back(flags[i]);
  RowFlags ordered;
  for (const int label : unknowns.order) ordered.push_back(std::move(labelled[label]));
  return ordered;
}

bool anyFlag(const Comm& comm, const RowFlags& flags) {
  const auto any = [](const Buffer<char>& field) {
    return std::any_of(field.begin(), field.end(), [](char flag) { return flag != 0; });
  };
  return onAnyRank(comm, std::any_of(flags.begin(), flags.end(), any));
}

void noteUnused(const RowSummary& summary, const Layout& layout, const ThyraSpace& space,
                Unknowns& unknowns) {
  unknowns.unused.clear();
  unknowns.unusedCount = countAll(layout.comm(), std::count(summary.unused.begin(), summary.unused.end(), 1));
  if (unknowns.unusedCount == 0) return;
  const GlobalIds ids = mapOf(space).is_null() ? GlobalIds() : globalIdsOf(space);
  for (int i = 0; i < summary.size(); ++i) {
    if (summary.unused[i] != 0) unknowns.unused.emplace_back(i, ids.empty() ? layout.first() + i : ids[i]);
  }
}

}  // namespace

System::System(const ThyraOperator& k, const Settings& settings, const Requests& requests)
    : settings_(settings), requests_(requests) {
  if (k->range()->dim() == 0) throw Error("the matrix has no rows");
  read(k, *sourceOf(k), nullptr);
}

std::shared_ptr<const System> System::following(const std::shared_ptr<const System>& earlier,
                                                const ThyraOperator& k) {
  const BlockMatrixPtr source = sourceOf(k);
  if (!(source->rows() == earlier->layout()))
    throw Error("a rebuild needs the same unknowns on the same ranks as before");
  const Digest digest(*source);
  if (onEveryRank(source->comm(), earlier->digest_ == digest)) return earlier;
  return std::shared_ptr<const System>(new System(k, *source, digest, *earlier));
}

System::System(const ThyraOperator& k, const BlockMatrix& source, const Digest& digest, const System& earlier)
    : settings_(earlier.settings_), requests_(earlier.requests_), digest_(digest) {
  std::optional<SplitMatrix> copy = earlier.entries_ ? earlier.entries_->copy(source, digest) : std::nullopt;
  if (!copy) {
    read(k, source, &earlier);
    return;
  }
  unknowns_ = earlier.unknowns_;
  suppliedNullVectors_ = earlier.suppliedNullVectors_;
  fixedFlags_ = earlier.fixedFlags_;
  entries_ = earlier.entries_;
  takeBlocks(*std::move(copy));
  finish(&earlier);
}

System::System(const BlockMatrix& k, const System* earlier) {
  unknowns_.fields = fieldsOfBlocks(k);
  unknowns_.order = canonicalOrder(k);
  form_ = positiveForm(*selectFields(k, unknowns_.order));
  units_ = naturalUnits(form_);
  unknowns_.layouts = matrix()->fields();
  finish(earlier);
}

void System::read(const ThyraOperator& k, const BlockMatrix& source, const System* earlier) {
  const bool blocked = isBlocked(k);
  const Comm& ranks = source.comm();
  RowSummary summary = summariseRows(source);
  const std::uint64_t fingerprint = summary.fingerprint();
  const bool known = earlier != nullptr && onEveryRank(ranks, fingerprint == earlier->unknowns_.fingerprint);
  std::vector<NodeKeys> keys;
  if (known) {
    unknowns_ = earlier->unknowns_;
  } else {
    unknowns_.fingerprint = fingerprint;
    unknowns_.fields = blocked
                           ? fieldsOfBlocks(source)
                           : fieldsOf(source.blockOrEmpty(0, 0), summary, k->range(), settings_, *requests_);
    if (std::optional<NodeKeys> given = stridedNodes(ranks, k->range(), settings_))
      keys.push_back(std::move(*given));
    noteUnused(summary, source.rows(), k->range(), unknowns_);
  }
  suppliedNullVectors_ =
      earlier != nullptr ? earlier->suppliedNullVectors_ : requests_->vectors("Null Space", source.rows());

  // The map repays its cost only in a loop, and the first steps of one often bring new terms.
  const bool loops = known && earlier->digest_ && !earlier->entries_ &&
                     onEveryRank(ranks, digest_->entries < static_cast<Count>(mostEntries) - 2);
  std::optional<SplitMatrix> copy;
  if (loops) {
    entries_ = std::make_shared<EntryMap>(
        source, *digest_, summary, [&](const BlockMatrix& a) { return copyIntoFields(a, summary, keys); },
        *earlier->matrix());
    copy = entries_->copy(source, *digest_);
  }
  if (!copy) copy = copyIntoFields(source, summary, keys);
  fixedFlags_ = byField(fixedFlags(summary), unknowns_);
  takeBlocks(*std::move(copy));
  if (!known) {
    keys.push_back(std::move(summary.keys));
    describeFields(unknowns_, form_, keys,
                   blocked || mapOf(k->range()).is_null() ? GlobalIds() : globalIdsOf(k->range()),
                   *requests_);
  }
  finish(earlier);
}

SplitMatrix System::copyIntoFields(const BlockMatrix& source, const RowSummary& summary,
                                   std::vector<NodeKeys>& keys) {
  Fields& fields = unknowns_.fields;
  const Buffer<char> fixed = fixedFlags(summary);
  std::vector<Layout> layouts(fields.count);
  const bool known = !unknowns_.layouts.empty();
  if (!known) layouts = layoutsFor(source.comm(), fields.labels, fields.count);
  for (int f = 0; f < fields.count && known; ++f) layouts[unknowns_.order[f]] = unknowns_.layouts[f];
  SplitMatrix copy = split(source, fields.labels, layouts, fixed);
  const bool simplify = settings_.find(simplifyKey) == Value(true);
  if (!known && simplify && std::exchange(fields.mayBeComponents, false)) {
    const std::vector<int> first = firstComponents(*copy.blocks);
    if (std::adjacent_find(first.begin(), first.end()) != first.end()) {
      copy = {};
      keys.push_back(placesInFields(fields));
      for (int& label : fields.labels) label = first[label];
      fields.count = compactLabels(source.comm(), fields.labels, fields.count);
      unknowns_.joinsComponents = true;
      return copyIntoFields(source, summary, keys);
    }
  }
  if (!known) unknowns_.order = canonicalOrder(*copy.blocks, simplify && !fields.detected);
  copy = {selectFields(*copy.blocks, unknowns_.order), selectFields(*copy.fixedColumns, unknowns_.order)};
  unknowns_.layouts = copy.blocks->fields();
  return copy;
}

void System::takeBlocks(SplitMatrix copy) {
  BlockMatrixPtr k = std::exchange(copy.blocks, {});
  if (anyFlag(k->comm(), fixedFlags_))
    fixed_.emplace_back(FixedRows::Kind::Decoupled, fixedFlags_, k, copy.fixedColumns);
  const auto fix = [&](FixedRows::Kind kind, const RowFlags& flags) {
    if (!anyFlag(k->comm(), flags)) return false;
    fixed_.emplace_back(kind, flags, k);
    return true;
  };
  const auto measure = [&] {
    form_ = {};
    form_ = positiveForm(*k, unknowns_.fields.detected);
    units_ = naturalUnits(form_);
    return findPenalties(form_, units_);
  };
  Penalties penalties = measure();
  if (fix(FixedRows::Kind::Decoupled, penalties.overwhelming)) penalties = measure();
  fix(FixedRows::Kind::Coupled, penalties.moderate);
  units_.dominantRows = Buffer<int>();
}

void System::finish(const System* earlier) {
  signs_ = copyToDevice(form_.rowSigns);
  permutation_ = Permutation(unknowns_.fields.labels, unknowns_.order);
  const bool alike = earlier != nullptr && earlier->matrix()->fields() == matrix()->fields() &&
                     onEveryRank(comm(), earlier->form_.dirichlet == form_.dirichlet);
  const auto sameSites = [](const Layout& x, const Layout& y) { return x.sites() == y.sites(); };
  const std::vector<Layout>& layouts = unknowns_.layouts;
  if (alike && std::equal(layouts.begin(), layouts.end(), earlier->unknowns_.layouts.begin(), sameSites))
    form_.matrix = sharedWith(*matrix(), *earlier->matrix());
  unknowns_.asymmetry = 0;
  for (int f = 0; f < fieldCount(); ++f) {
    if (!block(f, f).is_null())
      unknowns_.asymmetry = std::max(unknowns_.asymmetry, block(f, f)->sample().skewness);
  }
  findNullSpace();
}

void System::findNullSpace() {
  nullSpace_ = leftNullSpace_ = Subspace(comm());
  constants_ = findConstantModes(form_, units_);
  for (int f = 0; f < fieldCount(); ++f) {
    if (!constants_.right[f]) continue;
    const Vector mode = zeroVector(layout());
    assign(matrix()->part(mode, f), 1, constantMode(form_, f));
    nullSpace_.add(mode);
    if (constants_.left[f]) leftNullSpace_.add(cloned(mode));
  }
  for (std::size_t j = 0; j < suppliedNullVectors_.size(); ++j) {
    const Vector mode = makeVector(layout());
    const Vector image = makeVector(layout());
    importSolution(suppliedNullVectors_[j], mode);
    matrix()->act(mode, image);
    multiplyEntries(image, units_.rows, image);
    const double left = norm(comm(), image);
    const Vector scrambled = randomVector(layout(), 6);
    multiplyEntries(scrambled, mode, scrambled);
    matrix()->act(scrambled, image);
    multiplyEntries(image, units_.rows, image);
    if (left > 1e-6 * norm(comm(), image)) {
      throw Error(text("vector ", j + 1, " of \"Null Space\" is not a null vector of the matrix"));
    }
    nullSpace_.add(mode);
  }
}

void System::importRhs(const ConstVector& user, const Vector& own) const {
  permutation_.gather(user, own, signs_.data());
}

System::BoundaryValues System::reduce(const ConstVector& user, const Vector& b, const Vector& x) const {
  if (fixed_.empty()) {
    importRhs(user, b);
    return {};
  }
  permutation_.gather(user, b);
  BoundaryValues values;
  for (const FixedRows& rows : fixed_) values.push_back(rows.lift(b, x));
  Permutation().gather(b, b, signs_.data());
  return values;
}

void System::restore(const BoundaryValues& values, const Vector& x) const {
  for (std::size_t k = fixed_.size(); k-- > 0;) fixed_[k].restore(values[k], x);
}

Vector System::spread(const BoundaryValues& values) const {
  Vector x = zeroVector(layout());
  for (std::size_t k = 0; k < fixed_.size(); ++k) fixed_[k].addTo(x, values[k]);
  return x;
}

std::string System::complaintAboutUnused(const ConstVector& user) const {
  if (unknowns_.unusedCount == 0) return "";
  const auto values = onHost(user);
  double first = HUGE_VAL;
  for (const auto& [row, id] : unknowns_.unused)
    first = values(row) != 0 ? std::min(first, static_cast<double>(id)) : first;
  first = minAll(comm(), first);
  if (first == HUGE_VAL) return "";
  const auto id = static_cast<Count>(first);
  return text("the right-hand side is inconsistent: it is not zero in row ", id + 1, " (global id ", id,
              "), where the matrix has no entries");
}

double System::rowImbalance() const {
  double imbalance = units_.greatestRow / units_.leastRow;
  for (const FixedRows& rows : fixed_) imbalance = std::max(imbalance, rows.excess());
  return imbalance;
}

std::vector<std::string> System::findings() const {
  std::vector<std::string> sizes;
  std::vector<std::string> signs;
  std::vector<std::string> order;
  std::vector<std::string> lines(1);
  for (int f = 0; f < fieldCount(); ++f) {
    sizes.push_back(text(field(f).globalSize()));
    signs.emplace_back(form_.fieldSigns[f] > 0 ? "+" : "-");
    order.push_back(text(unknowns_.order[f] + 1));
    GlobalOrdinal decoupled = 0;
    GlobalOrdinal coupled = 0;
    for (const FixedRows& rows : fixed_)
      (rows.kind() == FixedRows::Kind::Coupled ? coupled : decoupled) += rows.counts()[f];
    if (decoupled > 0) lines.push_back(text(decoupled, " Dirichlet rows in field ", f + 1));
    if (coupled > 0)
      lines.push_back(text(coupled, " Dirichlet rows in field ", f + 1, " by a moderate penalty"));
    if (hasConstantMode(f))
      lines.push_back(text("a constant in field ", f + 1, " is a null vector, so K is singular"));
  }
  lines[0] = text(nameOf(shape()), " with ", joined(sizes, " + "), " unknowns (", unknowns_.fields.origin,
                  "), row signs ", joined(signs, " "));
  if (!std::is_sorted(unknowns_.order.begin(), unknowns_.order.end()))
    lines.push_back("the fields are taken in the order " + joined(order));
  for (const std::string& line : findingsOn(unknowns_)) lines.push_back(line);
  if (units_.rebalanced) lines.emplace_back("rows and columns within a field are scaled unlike each other");
  if (!suppliedNullVectors_.empty())
    lines.push_back(text(suppliedNullVectors_.size(), " supplied null vectors"));
  return lines;
}

}  // namespace Pommel
