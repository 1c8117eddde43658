package io.lsd.cc;

/**
 * One attempt of a transaction, and its age for wound-wait: the smaller id is the older. A retry
 * keeps the age and outranks its own earlier attempts, whose locks may still linger.
 *
 * @param startMillis the client's wall clock when the first attempt began
 * @param client a random number that tells clients apart
 * @param number counts the client's transactions
 * @param attempt counts this transaction's attempts
 */
public record TransactionId(long startMillis, long client, long number, int attempt)
    implements Comparable<TransactionId> {
  public TransactionId next() {
    return new TransactionId(startMillis, client, number, attempt + 1);
  }

  @Override
  public int compareTo(TransactionId other) {
    if (startMillis != other.startMillis) {
      return Long.compare(startMillis, other.startMillis);
    }
    if (client != other.client) {
      return Long.compare(client, other.client);
    }
    return number != other.number
        ? Long.compare(number, other.number)
        : Integer.compare(other.attempt, attempt);
  }

  @Override
  public String toString() {
    return Integer.toHexString((int) client) + "-" + number + "." + attempt;
  }
}
