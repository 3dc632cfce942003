#pragma once

#include <memory>
#include <vector>

#include "pommel/parallel/communicator.hpp"

namespace Pommel {

struct Sites;

/// Unknowns numbered from 0, rank after rank. Pommel renumbers every map like this at the door, so gaps,
/// offsets and large ids in the user's numbering never reach a solver. Copies are cheap.
class Layout {
 public:
  Layout() = default;
  /// Collective.
  Layout(const Comm& comm, int localSize);

  const Comm& comm() const { return data_->comm; }
  int size() const { return size_; }
  GlobalOrdinal first() const { return first_; }
  GlobalOrdinal globalSize() const { return data_->offsets.back(); }
  /// Where each rank's unknowns start, then the global size.
  const std::vector<GlobalOrdinal>& offsets() const { return data_->offsets; }
  bool owns(GlobalOrdinal id) const { return id >= first_ && id < first_ + size_; }
  int owner(GlobalOrdinal id) const;
  bool operator==(const Layout& other) const { return offsets() == other.offsets(); }

  /// What is known of these unknowns, or null. Every matrix on the layout shares it.
  const std::shared_ptr<const Sites>& sites() const { return data_->sites; }
  void describe(std::shared_ptr<const Sites> sites) const { data_->sites = std::move(sites); }

  /// Collective on first use.
  RCP<const Map> map() const;

 private:
  struct Data {
    Comm comm;
    std::vector<GlobalOrdinal> offsets;
    RCP<const Map> map;
    std::shared_ptr<const Sites> sites;
  };
  std::shared_ptr<Data> data_;
  GlobalOrdinal first_ = 0;
  int size_ = 0;
};

}  // namespace Pommel
