#include "pommel/structure/system.hpp"

#include "pommel/interop/tpetra.hpp"
#include "pommel/interop/unwrap.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/refill.hpp"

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
  form_ = positiveForm(*blocks);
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
  form_ = positiveForm(*selectFields(blocks, order_));
  signs_ = copyToDevice(form_.rowSigns);
  permutation_ = Permutation(fields_.labels, order_);
  findNullSpace();
}

void System::findNullSpace() {
  nullSpace_ = leftNullSpace_ = Subspace(comm());
  constants_ = findConstantModes(form_);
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
    const double left = norm(comm(), image);
    const Vector scrambled = randomVector(layout(), 6);
    multiplyEntries(scrambled, mode, scrambled);
    matrix()->act(scrambled, image);
    if (left > 1e-6 * norm(comm(), image)) {
      throw Error(text("vector ", j + 1, " of \"Null Space\" is not a null vector of the matrix"));
    }
    nullSpace_.add(mode);
  }
}

void System::importRhs(const ConstVector& user, const Vector& own) const {
  permutation_.gather(user, own, signs_.data());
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
    const Buffer<char>& dirichlet = form_.dirichlet[f];
    if (const GlobalOrdinal count = countAll(comm(), std::count(dirichlet.begin(), dirichlet.end(), 1));
        count > 0) {
      lines.push_back(text(count, " Dirichlet rows in field ", f + 1));
    }
    if (hasConstantMode(f)) lines.push_back(text("a constant in field ", f + 1, " is a null vector"));
  }
  lines[0] = text(nameOf(shape()), " with ", joined(sizes, " + "), " unknowns (", fields_.origin,
                  "), row signs ", joined(signs, " "));
  if (!std::is_sorted(order_.begin(), order_.end()))
    lines.push_back("the fields are taken in the order " + joined(order));
  if (!suppliedNullVectors_.empty())
    lines.push_back(text(suppliedNullVectors_.size(), " supplied null vectors"));
  return lines;
}

}  // namespace Pommel
