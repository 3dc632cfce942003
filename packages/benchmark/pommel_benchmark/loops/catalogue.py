"""The names and sizes of the loops."""
from ..corpus.catalogue import Entry

LOOPS = {
    "wake": Entry("transient", 2, 0.014),
    "duct": Entry("transient", 3, 0.06),
    "continuation": Entry("steady", 3, 0.12),
    "heating": Entry("steady", 2, 0.012),
    "glacier": Entry("steady", 3, 0.12),
    "consolidation": Entry("transient", 3, 0.08),
}
