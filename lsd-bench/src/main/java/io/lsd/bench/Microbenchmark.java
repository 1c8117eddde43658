package io.lsd.bench;

import java.util.List;

/** A workload that brings its own data, and knows what its commits must have made of it. */
public interface Microbenchmark extends TaskSource {
  /** Stores the initial data for this many clients. */
  void load(int clients);

  /** Where the stored data disagrees with the commits counted since the load. */
  List<String> verify();
}
