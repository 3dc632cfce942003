#pragma once

#include "pommel/monolithic/strong_entries.hpp"

namespace Pommel {

/// The rows that one thread solves for, and one layer of their neighbours.
struct Subdomain {
  /// Extended indices of the whole matrix, with the fields one after the other.
  Buffer<int> members;
  /// Whether the thread answers for the member's unknown.
  Buffer<char> owned;
  /// Where each field starts among the members, and their end.
  std::vector<int> fieldStarts;
};

/// The strong entries in one piece, with the rows of this rank's ghosts, and a subdomain for each thread.
class Subdomains {
 public:
  /// Collective. A constraint's row gets room for the links of its Schur complement.
  explicit Subdomains(const StrongEntries& strong);

  const std::vector<Subdomain>& all() const { return subdomains_; }
  const std::shared_ptr<const Halo>& halo() const { return own_->pattern()->halo(); }
  /// One more than the highest extended index, which stands for any unknown beyond the ghosts.
  int indexCount() const { return halo()->extendedSize() + 1; }

  template <class Visitor>
  void visit(int row, const Visitor& visit) const {
    const int n = own_->rows().size();
    row < n ? own_->entries().visit(row, visit) : remote_.visit(row - n, visit);
  }
  int length(int row) const {
    const int n = own_->rows().size();
    return row < n ? own_->entries().length(row) : remote_.length(row - n);
  }
  /// For an extended index; 0 beyond the ghosts.
  int fieldOf(int index) const { return fields_[index]; }

 private:
  Subdomain around(const int* rows, int count, int fieldCount) const;

  MatrixPtr own_;
  Rows remote_;
  Buffer<int> fields_;
  std::vector<Subdomain> subdomains_;
};

}  // namespace Pommel
