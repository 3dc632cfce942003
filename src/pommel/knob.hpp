#pragma once
#include <cstdlib>
inline double knob(const char* name, double value) {
  const char* v = std::getenv(name);
  return v != nullptr ? std::atof(v) : value;
}
