package io.lsd.client.link;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Which of a link's senders are idle, on their way to the queue, or lent. Its lock guards this. */
final class Senders {
  private final Supplier<@Nullable LinkThread> start;

  /** Those with a connection come first, and the one that worked last is the first of all. */
  private final Deque<LinkThread> idle = new ArrayDeque<>();

  /** Those that will look at the queue soon without being woken. */
  private final Set<LinkThread> coming = new HashSet<>();

  /** Those whose connection a caller is using. Their own threads stay asleep. */
  private final Map<LinkThread, Caller> lent = new HashMap<>();

  private int count;

  /** The function starts one more, or gives null if it cannot. */
  Senders(Supplier<@Nullable LinkThread> start) {
    this.start = start;
  }

  int working() {
    return count - idle.size();
  }

  /** Puts one to work, and returns it to be woken. */
  @Nullable LinkThread call() {
    LinkThread sender = idle.poll();
    if (sender == null) {
      sender = start.get();
      if (sender == null) {
        return null;
      }
      count++;
    }
    coming.add(sender);
    return sender;
  }

  /** Lends the caller an idle one whose connection is open and quick, if there is one. */
  boolean lend(Caller caller) {
    LinkThread sender = idle.peek();
    if (sender == null || !sender.isNear()) {
      return false;
    }
    idle.remove();
    coming.add(sender);
    lent.put(sender, caller);
    caller.borrow(sender);
    return true;
  }

  boolean isLent(LinkThread sender) {
    return lent.containsKey(sender);
  }

  boolean anyLent() {
    return !lent.isEmpty();
  }

  /** Whether a caller that has nothing more to wait for is held in a call longer than this. */
  boolean holdsUpCaller(long nowMillis, long callMillis) {
    return lent.entrySet().stream()
        .anyMatch(
            loan -> loan.getValue().isDone() && loan.getKey().callMillis(nowMillis) > callMillis);
  }

  void takeBack(LinkThread sender) {
    lent.remove(sender);
    next(sender, false);
  }

  /** Notes whether the sender goes on working, or sleeps. */
  void next(LinkThread sender, boolean works) {
    idle.remove(sender);
    if (!works || !sender.isConnected()) {
      coming.remove(sender);
    }
    if (!works && sender.isConnected()) {
      idle.addFirst(sender);
    } else if (!works) {
      idle.addLast(sender);
    }
  }

  boolean anyComing() {
    return !coming.isEmpty();
  }

  boolean isComing(@Nullable LinkThread sender) {
    return coming.contains(sender);
  }

  void setComing(LinkThread sender, boolean isComing) {
    if (isComing) {
      coming.add(sender);
    } else {
      coming.remove(sender);
    }
  }

  void expectNone() {
    coming.clear();
  }
}
