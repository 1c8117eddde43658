package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.history.Results;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.StoredCommit;
import io.lsd.internal.data.Span;
import io.lsd.verify.history.RecordedTransaction;
import io.lsd.verify.history.TurnChecker;
import io.lsd.verify.history.Violation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What one reader got from one opening of a feed until that was gone: a base, and the commits. */
final class Episode {
  final Span span;
  final Cursor begin;
  final Mirror base = new Mirror();
  final List<StoredCommit> commits = new ArrayList<>();

  /** Every commit up to here has come. */
  Cursor reached;

  /** The partitions whose part of the base has not all come, and its greatest clock so far. */
  int copying;

  Instant baseEnd;

  Episode(Span span, Cursor begin) {
    this.span = span;
    this.begin = begin;
    this.reached = begin;
    this.baseEnd = begin.time();
  }

  void add(StoredCommit commit) {
    if (commit.position().compareTo(reached) <= 0) {
      throw new Violation("the feed gave " + commit + " after it had reached " + reached.time());
    }
    commits.add(commit);
    reached = commit.position();
  }

  /** Whether it knows the state after all commits of that time. */
  boolean isExactAt(Instant time) {
    return copying == 0
        && !time.isBefore(baseEnd)
        && (reached.time().isAfter(time)
            || (reached.time().equals(time) && reached.home() == Cursor.LAST_HOME));
  }

  Mirror stateAt(Instant time) {
    Mirror state = base.within(span);
    commits.stream().filter(commit -> !commit.time().isAfter(time)).forEach(state::apply);
    return state;
  }

  /** Where both have read the same history, they must have got the same. */
  void checkAgainst(Episode whole) {
    if (!begin.history().equals(whole.begin.history()) || !whole.span.contains(span)) {
      return;
    }
    Cursor from = Collections.max(List.of(begin, whole.begin));
    Cursor to = Collections.min(List.of(reached, whole.reached));
    if (!between(from, to, span).equals(whole.between(from, to, span))) {
      throw new Violation(
          "one feed gave "
              + between(from, to, span)
              + " and another "
              + whole.between(from, to, span));
    }
    if (isExactAt(baseEnd)
        && whole.isExactAt(baseEnd)
        && !stateAt(baseEnd).equals(whole.stateAt(baseEnd).within(span))) {
      throw new Violation(
          "at its end a base gives "
              + stateAt(baseEnd)
              + " and the feed "
              + whole.stateAt(baseEnd));
    }
  }

  private List<Map.Entry<Instant, Results>> between(Cursor from, Cursor to, Span inside) {
    return commits.stream()
        .filter(one -> one.position().compareTo(from) > 0 && one.position().compareTo(to) <= 0)
        .map(one -> Map.entry(one.time(), one.results().within(inside)))
        .filter(one -> !one.getValue().isEmpty())
        .toList();
  }

  /** Replays the commits as a serial order of the calls, from where the state is exact. */
  void checkTurns(Map<Long, RecordedTransaction> calls, boolean holdsLists, Coverage coverage) {
    Mirror state = base.within(span);
    Set<Long> seen = new HashSet<>();
    for (StoredCommit commit : commits) {
      long id = Signatures.callOf(commit);
      if (commit.isExpiry() != (id == 0) || (id != 0 && !seen.add(id))) {
        throw new Violation("the feed has a part of a transaction, or one twice: " + commit);
      }
      boolean exact = copying == 0 && commit.time().isAfter(baseEnd);
      if (exact
          && id == 0
          && commit.results().writes().keySet().stream().noneMatch(state.expiries()::containsKey)) {
        throw new Violation("in the feed, " + commit + " finds no expiry in " + state);
      }
      TurnChecker.State before = state.numbered(commit.results().wallMillis());
      state.apply(commit);
      if (exact && id != 0) {
        TurnChecker.check(
            requireNonNull(calls.get(id)),
            holdsLists,
            before,
            state.numbered(commit.results().wallMillis()));
      }
      coverage.count(
          !exact
              ? Coverage.Path.DURING_BASE
              : id == 0 ? Coverage.Path.FED_EXPIRY : Coverage.Path.FED_COMMIT);
    }
  }
}
