// Writes contact.mtx and optimisation.mtx, as bare triplets, for the XML files that the gallery has no
// problem for.
#include <fstream>

namespace {

constexpr int side = 20;
constexpr int nodes = side * side;

void entry(std::ostream& out, int row, int column, double value) {
  out << row + 1 << ' ' << column + 1 << ' ' << value << '\n';
}

void coupling(std::ostream& out, int row, int column, double value) {
  entry(out, row, column, value);
  entry(out, column, row, value);
}

/// The stiffness of a square membrane, whose first side may be held by springs.
void membrane(std::ostream& out, int firstRow, int firstColumn, bool held) {
  for (int i = 0; i < nodes; ++i) {
    if (held && i < side) entry(out, firstRow + i, firstColumn + i, 1);
    for (const int j : {i % side > 0 ? i - 1 : -1, i - side}) {
      if (j < 0) continue;
      for (const int a : {i, j}) {
        for (const int b : {i, j}) entry(out, firstRow + a, firstColumn + b, a == b ? 1 : -1);
      }
    }
  }
}

}  // namespace

int main() {
  // A floating membrane, tied along one side to a held one.
  std::ofstream contact("contact.mtx");
  membrane(contact, 0, 0, true);
  membrane(contact, nodes, nodes, false);
  for (int i = 0; i < side; ++i) {
    coupling(contact, 2 * nodes + i, nodes - side + i, 1);
    coupling(contact, 2 * nodes + i, nodes + i, -1);
  }

  // Optimal control of a membrane that is observed on one half: state, control and adjoint.
  std::ofstream control("optimisation.mtx");
  constexpr double area = 1.0 / nodes;
  for (int i = 0; i < nodes; ++i) {
    if (i < nodes / 2) entry(control, i, i, area);
    entry(control, nodes + i, nodes + i, 1e-4 * area);
    coupling(control, 2 * nodes + i, nodes + i, -area);
  }
  membrane(control, 2 * nodes, 0, true);
  membrane(control, 0, 2 * nodes, true);
  return contact.flush() && control.flush() ? 0 : 1;
}
