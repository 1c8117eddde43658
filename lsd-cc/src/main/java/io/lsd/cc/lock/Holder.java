package io.lsd.cc.lock;

import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One attempt of a transaction on one partition: its locks and its requests in progress. */
public final class Holder implements Comparable<Holder> {
  /** A prepared transaction, which only its home can abort. */
  public interface InDoubt {
    /** Asks the home to abort it unless it has committed. */
    void wound();

    /** The partition that decides it. */
    int home();

    default boolean isConvoy() {
      return false;
    }

    /** What it is waiting for, as the end of a sentence. */
    String describe();
  }

  private final TransactionId id;
  private final long ticket;
  final List<Lock> locks = new ArrayList<>(0);
  final List<Waiter> requests = new ArrayList<>(1);
  final List<Runnable> cleanUps = new ArrayList<>(0);
  private final List<Lock> numberedRanges = new ArrayList<>(0);
  @Nullable InDoubt inDoubt;
  @Nullable Refusal ended;

  /** Whether an older waiter has let it keep a lock for now. */
  boolean spared;

  private long weightBytes;

  /** The ticket is unique on the partition, also across restarts. */
  public Holder(TransactionId id, long ticket) {
    this.id = id;
    this.ticket = ticket;
  }

  public TransactionId id() {
    return id;
  }

  public long ticket() {
    return ticket;
  }

  public List<Lock> locks() {
    return Collections.unmodifiableList(locks);
  }

  /** Notes that it keeps more of the partition's memory or, if negative, less. */
  public void weigh(long bytes) {
    weightBytes += bytes;
  }

  /** The memory that it keeps between its requests. */
  public long weightBytes() {
    return weightBytes;
  }

  /** Gives a range lock a number by which the client can name it. */
  public int number(Lock range) {
    numberedRanges.add(range);
    return numberedRanges.size() - 1;
  }

  public int rangeCount() {
    return numberedRanges.size();
  }

  /** The range lock with this number, or null. */
  public @Nullable Lock range(int number) {
    return number >= 0 && number < numberedRanges.size() ? numberedRanges.get(number) : null;
  }

  /** Why it can do no more, or null while it can. */
  public @Nullable Refusal ended() {
    return ended;
  }

  /** From now on only the decision takes its locks away. */
  public void prepare(InDoubt transaction) {
    inDoubt = transaction;
  }

  /** Has something freed together with the locks. */
  public void onEnd(Runnable cleanUp) {
    cleanUps.add(cleanUp);
  }

  /** Older first. A doubled request can leave two holders with one id; the ticket orders those. */
  @Override
  public int compareTo(Holder other) {
    int order = id.compareTo(other.id);
    return order != 0 ? order : Long.compare(ticket, other.ticket);
  }

  boolean isOlderThan(Holder other) {
    return compareTo(other) < 0;
  }

  boolean isWaiting() {
    return requests.stream().anyMatch(request -> !request.queued.isEmpty());
  }
}
