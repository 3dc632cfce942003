"""The check of the manual must notice a page that is wrong. POMMEL_PROGRAMS names the built programs."""

import os
import tempfile
import unittest
from pathlib import Path

from check_manual import check_page
from manual_claims import line_agrees, within_a_fifth
from manual_pages import broken_links

# Each paragraph that holds WRONG must be noticed, and no other.
PAGE = """\
# A page

    scripts/run solve K.mtx b.mtx --method ss  # Factors it.
    scripts/test

`ss` converges in 2 iterations.

WRONG: `rss` converges in 2 iterations.

WRONG: it takes 9 steps.

WRONG: it does not converge in 2 steps.

```text
System      K.mtx: 736 unknowns on 1 rank
...
Right side  b.mtx
```

    System      WRONG.mtx: 736 unknowns on 1 rank

```sh
pommel solve WRONG.mtx
```

```sh
WRONG solve K.mtx
```

```console
$ pommel solve K.mtx b.mtx
Right side  b.mtx
```

```console
$ pommel solve K.mtx b.mtx
Right side  WRONG.mtx
```

```cpp
Pommel::enable(builder);  // Comments may differ.
```

```cpp
Pommel::enable(WRONG);
```

## Another section

This figure of 99 steps is about no command.

    WRONG output without a command
"""


class CheckManual(unittest.TestCase):
    def write(self, text: str) -> Path:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        page = Path(folder.name) / "page.md"
        page.write_text(text, encoding="utf-8")
        return page

    def test_notices_just_the_wrong_paragraphs(self) -> None:
        faults = check_page(self.write(PAGE), Path(os.environ["POMMEL_PROGRAMS"]))
        wrong = [PAGE.count("\n", 0, PAGE.index(part)) + 1 for part in PAGE.split("\n\n") if "WRONG" in part]
        self.assertEqual([int(fault.split(":")[1]) for fault in faults], wrong)

    def test_steps_may_differ_by_a_fifth(self) -> None:
        self.assertEqual([n for n in range(50) if within_a_fifth(20, n)], list(range(16, 25)))
        self.assertEqual([n for n in range(50) if within_a_fifth(3, n)], [2, 3, 4])

    def test_compares_each_kind_of_number(self) -> None:
        result = "Result  converged in {} iterations, relative residual {}".format
        self.assertTrue(line_agrees(result(20, "5e-09"), result(23, "1e-12")))
        self.assertFalse(line_agrees(result(20, "5e-09"), result(25, "5e-09")))
        self.assertFalse(line_agrees(result(20, "5e-09"), result(20, "5e-05")))
        self.assertTrue(line_agrees("0.1 s  iteration (peak 9 MB)", "7.5 s  iteration (peak 99 MB)"))
        self.assertFalse(line_agrees("243 Dirichlet rows", "244 Dirichlet rows"))

    def test_notices_broken_links(self) -> None:
        page = self.write("# It's `here`\n\n[a](#its-here) [b](page.md#absent) [c](absent.md)\n")
        self.assertEqual([fault.split()[4] for fault in broken_links(page)], ["page.md#absent", "absent.md"])
