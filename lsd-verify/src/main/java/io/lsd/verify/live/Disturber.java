package io.lsd.verify.live;

/** Causes a number of faults, a few in each round. */
interface Disturber {
  /** So that each fault hits a cluster that is at work again. */
  int COMMITS_BETWEEN_FAULTS = 40;

  /** How many of the faults that were asked for it has caused. */
  int done();

  /** Strikes a few times, and leaves all servers running. */
  void disturb(Round round);

  /** How many of each kind it has caused, such as "3 kills, 1 pauses". */
  String tally();
}
