package io.lsd.cc.lock;

/**
 * The lock that is in a claim's way, for one who does not stay in the queue.
 *
 * @param error what a request that had waited for it until its deadline would be told
 */
public record Obstacle(Mode mode, boolean isOfConvoy, String error) {
  public boolean stopsReaders() {
    return Mode.READ.excludes(mode);
  }
}
