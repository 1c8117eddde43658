package io.lsd.cc.store;

import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The pinned cells that a range delete would change. A cell is sorted in only when such a delete
 * comes, so this costs next to nothing while there is none.
 */
final class PinnedCells {
  /** The place of a cell that is not here. Those from 0 up are among the unsorted ones. */
  static final int NOWHERE = -1;

  private static final int SORTED = -2;

  private final List<Cell> unsorted = new ArrayList<>();
  private final NavigableMap<byte[], Cell> sorted = new TreeMap<>(Arrays::compareUnsigned);

  /** Does nothing if it is here already. */
  void add(Cell cell) {
    if (cell.placeAmongPinned == NOWHERE) {
      cell.placeAmongPinned = unsorted.size();
      unsorted.add(cell);
    }
  }

  void remove(Cell cell) {
    if (cell.placeAmongPinned == SORTED) {
      sorted.remove(cell.key.bytes());
    } else if (cell.placeAmongPinned != NOWHERE) {
      Cell last = unsorted.remove(unsorted.size() - 1);
      if (!last.equals(cell)) {
        last.placeAmongPinned = cell.placeAmongPinned;
        unsorted.set(cell.placeAmongPinned, last);
      }
    }
    cell.placeAmongPinned = NOWHERE;
  }

  /** Takes out the cells in the range, so that the next delete of it does not meet them again. */
  List<Cell> removeIn(Span range) {
    for (Cell cell : unsorted) {
      cell.placeAmongPinned = SORTED;
      sorted.put(cell.key.bytes(), cell);
    }
    unsorted.clear();
    Map<byte[], Cell> inside = sorted.subMap(range.from(), range.to());
    List<Cell> cells = new ArrayList<>(inside.values());
    inside.clear();
    cells.forEach(cell -> cell.placeAmongPinned = NOWHERE);
    return cells;
  }
}
