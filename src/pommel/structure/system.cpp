#include "pommel/structure/system.hpp"

#include "pommel/interop/tpetra.hpp"
#include "pommel/interop/unwrap.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/refill.hpp"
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

void requireFinite(const BlockMatrix& k) {
  for (const std::vector<MatrixPtr>& row : k.blocks()) {
    for (const MatrixPtr& block : row) {
      if (!block.is_null() && !std::isfinite(frobeniusNorm(*block)))
        throw Error("the matrix holds NaN or inf");
    }
  }
}

Fields fieldsOfBlocks(const BlockMatrix& k) {
  Fields fields{{}, k.fieldCount(), "from the blocked operator"};
  for (int f = 0; f < k.fieldCount(); ++f) fields.labels.insert(fields.labels.end(), k.field(f).size(), f);
  return fields;
}

BlockMatrixPtr splitFlat(const Matrix& flat, const ThyraSpace& space, const Fields& fields) {
  const bool partitioned = flat.comm()->getSize() > 1 && !mapOf(space).is_null();
  return split(flat, fields.labels, fields.count, partitioned ? globalIdsOf(space) : GlobalIds());
}

}  // namespace

System::System(const ThyraOperator& k, const Settings& settings, const Requests& requests) {
  if (k->range()->dim() == 0) throw Error("the matrix has no rows");
  BlockMatrixPtr blocks;
  if (isBlocked(k)) {
    blocks = copyOfBlocks(k);
    fields_ = fieldsOfBlocks(*blocks);
  } else {
    const MatrixPtr flat = squareView(k);
    fields_ = fieldsOf(flat, k->range(), settings, requests);
    blocks = splitFlat(*flat, k->range(), fields_);
  }
  suppliedNullVectors_ = requests.vectors("Null Space", blocks->rows());
  analyse(*blocks);
}

System::System(const ThyraOperator& k, const System& earlier)
    : fields_(earlier.fields_), suppliedNullVectors_(earlier.suppliedNullVectors_) {
  const auto require = [](bool same) {
    if (!same) throw Error("a rebuild needs the same unknowns on the same ranks as before");
  };
  const signed char* signs = earlier.form_.rowSigns.data();
  if (isBlocked(k)) {
    const BlockMatrixPtr blocks = unwrapBlocks(k);
    require(onEveryRank(blocks->comm(), blocks->fieldCount() == fields_.count &&
                                            fieldsOfBlocks(*blocks).labels == fields_.labels));
    if (!follow(earlier, refilled(*earlier.matrix(), signs, *blocks, earlier.order_)))
      analyse(*withoutStoredZeros(*blocks));
  } else {
    const MatrixPtr flat = squareView(k);
    require(flat->rows() == earlier.layout());
    if (!follow(earlier, refilled(*earlier.matrix(), signs, *flat, fields_.labels, earlier.order_)))
      analyse(*splitFlat(*flat, k->range(), fields_));
  }
}

bool System::follow(const System& earlier, const BlockMatrixPtr& blocks) {
  if (blocks.is_null()) return false;
  takeBlocks(blocks, earlier.form_.rowSigns.data());
  if (std::any_of(fixed_.begin(), fixed_.end(), [](const FixedRows& rows) { return rows.changesMatrix(); }))
    return false;
  if (onAnyRank(comm(), std::count(form_.rowSigns.begin(), form_.rowSigns.end(), -1) > 0)) return false;
  form_.rowSigns = earlier.form_.rowSigns;
  form_.fieldSigns = earlier.form_.fieldSigns;
  order_ = earlier.order_;
  signs_ = earlier.signs_;
  permutation_ = earlier.permutation_;

  // The leading block has no part in the constant modes of the other fields.
  Blocks others = earlier.matrix()->blocks();
  others[0][0] = block(0, 0);
  if (fieldCount() == 1 || others != matrix()->blocks() || !suppliedNullVectors_.empty()) {
    findNullSpace();
    return true;
  }
  constants_ = earlier.constants_;
  nullSpace_ = earlier.nullSpace_;
  leftNullSpace_ = earlier.leftNullSpace_;
  return true;
}

void System::analyse(const BlockMatrix& blocks) {
  order_ = canonicalOrder(blocks);
  takeBlocks(selectFields(blocks, order_), nullptr);
  signs_ = copyToDevice(form_.rowSigns);
  permutation_ = Permutation(fields_.labels, order_);
  findNullSpace();
}

void System::takeBlocks(BlockMatrixPtr k, const signed char* signs) {
  const auto fix = [&](FixedRows::Kind kind, const RowFlags& flags) {
    const auto any = [](const Buffer<char>& field) {
      return std::find(field.begin(), field.end(), 1) != field.end();
    };
    if (!onAnyRank(k->comm(), std::any_of(flags.begin(), flags.end(), any))) return false;
    fixed_.emplace_back(kind, flags, k, signs);
    return true;
  };
  const auto measure = [&] {
    form_ = positiveForm(*k);
    units_ = naturalUnits(form_);
    return findPenalties(form_, units_);
  };
  fixed_.clear();
  requireFinite(*k);
  RowFlags lone;
  for (int f = 0; f < k->fieldCount(); ++f) lone.push_back(loneDiagonalRows(*k, f));
  fix(FixedRows::Kind::Decoupled, lone);
  Penalties penalties = measure();
  if (fix(FixedRows::Kind::Decoupled, penalties.overwhelming)) penalties = measure();
  fix(FixedRows::Kind::Coupled, penalties.moderate);
  units_.dominantRows = Buffer<int>();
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
    order.push_back(text(order_[f] + 1));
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
  lines[0] = text(nameOf(shape()), " with ", joined(sizes, " + "), " unknowns (", fields_.origin,
                  "), row signs ", joined(signs, " "));
  if (!std::is_sorted(order_.begin(), order_.end()))
    lines.push_back("the fields are taken in the order " + joined(order));
  if (units_.rebalanced) lines.emplace_back("rows and columns within a field are scaled unlike each other");
  if (!suppliedNullVectors_.empty())
    lines.push_back(text(suppliedNullVectors_.size(), " supplied null vectors"));
  return lines;
}

}  // namespace Pommel
