package io.lsd.raft.member;

import io.lsd.raft.admin.Condition;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.peer.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What this member's latest calls have shown of each other member, by address. Thread-safe. */
final class Contacts {
  /** How long a member that was down or unfit must be sound before it is handed a partition. */
  private static final long PROBATION_MILLIS = 3000;

  /** An answer that took longer tells too little of the other's clock. */
  private static final long TIMELY_MILLIS = 1000;

  /** A member that has just started calls before it is called. */
  private static final long ONE_WAY_MILLIS = 3000;

  private static final class Contact {
    @Nullable Handshake latest;
    @Nullable Long clockBase;
    String failure = "";
    boolean wasSound;
    long trustedFromMillis = Long.MIN_VALUE;
    long firstCallMillis;
    long lastCallMillis = Long.MIN_VALUE;
  }

  private final Map<String, Contact> contacts = new TreeMap<>();

  /** Keeps these, and forgets the rest. */
  synchronized void keep(List<String> members) {
    contacts.keySet().retainAll(members);
    members.forEach(member -> contacts.computeIfAbsent(member, unused -> new Contact()));
  }

  synchronized void answered(String member, Handshake answer, long askedMillis) {
    Contact contact = contacts.get(member);
    if (contact == null) {
      return;
    }
    long tookMillis = Clock.nowMillis() - askedMillis;
    Condition condition = answer.condition();
    contact.latest = answer;
    contact.lastCallMillis = Long.MIN_VALUE;
    if (condition != null && tookMillis < TIMELY_MILLIS) {
      contact.clockBase = condition.wallMillis() - (askedMillis + tookMillis / 2);
    }
    if (condition == null || condition.unfit() == null) {
      contact.wasSound = true;
    } else {
      distrust(contact);
    }
  }

  synchronized void failed(String member, String reason) {
    Contact contact = contacts.get(member);
    if (contact != null) {
      contact.latest = null;
      contact.failure = reason;
      distrust(contact);
    }
  }

  private static void distrust(Contact contact) {
    if (contact.wasSound) {
      contact.trustedFromMillis = Clock.nowMillis() + PROBATION_MILLIS;
    }
  }

  /** Its greeting is later news than its last answer, but no proof that it can be called. */
  synchronized void calledBy(Handshake greeting) {
    Contact contact = contacts.get(greeting.address());
    if (contact != null && contact.latest != null) {
      contact.latest = greeting;
    } else if (contact != null) {
      long now = Clock.nowMillis();
      if (contact.lastCallMillis < now - ONE_WAY_MILLIS) {
        contact.firstCallMillis = now;
      }
      contact.lastCallMillis = now;
    }
  }

  /** Its last answer, unless it is down. */
  synchronized Optional<Handshake> latest(String member) {
    return Optional.ofNullable(contacts.get(member)).map(contact -> contact.latest);
  }

  /** Empty if it is down, or of a release that does not tell. */
  Optional<Condition> condition(String member) {
    return latest(member).map(Handshake::condition);
  }

  boolean isUp(String member) {
    return latest(member).isPresent();
  }

  /** Whether it is up and fit, and has not lately ceased to be. */
  synchronized boolean isSteady(String member) {
    Contact contact = contacts.get(member);
    return contact != null
        && contact.latest != null
        && condition(member).map(Condition::unfit).isEmpty()
        && Clock.nowMillis() >= contact.trustedFromMillis;
  }

  synchronized List<String> unreached() {
    return contacts.keySet().stream().filter(member -> !isUp(member)).toList();
  }

  synchronized List<String> outOfRoom() {
    return contacts.keySet().stream()
        .filter(member -> condition(member).filter(Condition::outOfRoom).isPresent())
        .toList();
  }

  /** Those that keep calling this member although it cannot call them, with the reason. */
  synchronized Map<String, String> oneWay() {
    Map<String, String> found = new TreeMap<>();
    contacts.forEach(
        (member, contact) -> {
          if (contact.latest == null
              && contact.lastCallMillis > Clock.nowMillis() - ONE_WAY_MILLIS
              && contact.lastCallMillis - contact.firstCallMillis > ONE_WAY_MILLIS) {
            found.put(member, contact.failure);
          }
        });
    return found;
  }

  /**
   * What to add to the monotonic clock for each one's time of day. That holds while a member is
   * down, when the election for which it matters most takes place.
   */
  synchronized Map<String, Long> clockBases() {
    Map<String, Long> bases = new TreeMap<>();
    contacts.forEach(
        (member, contact) -> {
          if (contact.clockBase != null) {
            bases.put(member, contact.clockBase);
          }
        });
    return bases;
  }
}
