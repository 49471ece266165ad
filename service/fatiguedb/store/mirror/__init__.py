"""The searchable columns, copied into memory.

Any filter may meet any other, on any table, in any order, and no set of indexes serves them all. Arrays do:
a search finds a page's keys here, and then reads those rows from the database, at the same revision.
"""

from fatiguedb.store.mirror.frame import Frame, Mask, Rows
from fatiguedb.store.mirror.loading import Mirror

__all__ = ["Frame", "Mask", "Mirror", "Rows"]
