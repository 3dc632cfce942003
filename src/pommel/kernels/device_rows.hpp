#pragma once

#include "pommel/kernels/rows.hpp"

namespace Pommel {

/// Sparse rows in the node's memory.
template <class Value>
struct DeviceRows {
  DeviceRows() = default;
  explicit DeviceRows(const BasicRows<Value>& rows)
      : starts(onDevice(rows.starts)),
        columns(onDevice(rows.columns)),
        values(onDevice(rows.values)),
        hasLongRows(rows.entryCount() / 10 > rows.count()) {}

  int count() const { return static_cast<int>(starts.extent(0)) - 1; }

  DeviceArray<int> starts;
  DeviceArray<int> columns;
  DeviceArray<Value> values;
  bool hasLongRows = false;
};

}  // namespace Pommel
