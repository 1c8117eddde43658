package io.lsd.tools.history;

import io.lsd.api.Commit;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.history.StoredCommit;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Prints the commits of a feed. */
public final class ChangePrinter {
  private static final Duration POLL = Duration.ofSeconds(1);

  private final PrintWriter out;
  private final boolean json;
  private long printed;

  public ChangePrinter(PrintWriter out, boolean json) {
    this.out = out;
    this.json = json;
  }

  /** Prints the commits through that time, and returns their number. */
  public long printThrough(Instant time, StoredFeed feed, Duration patience) throws IOException {
    CatchUp.through(time, feed, patience, this::print);
    return printed;
  }

  /** Ends only with an exception. It waits out servers that are down, and says so. */
  public void follow(StoredFeed feed, PrintWriter err) throws IOException {
    boolean waiting = false;
    while (true) {
      print(feed.read(POLL));
      Optional<String> trouble = feed.trouble();
      if (trouble.isPresent() && !waiting) {
        err.println("warning: " + Quoting.printable(trouble.get()) + "; still trying");
        err.flush();
      }
      waiting = trouble.isPresent();
    }
  }

  private void print(List<StoredCommit> commits) throws IOException {
    for (Commit commit : commits) {
      out.print(json ? CommitJson.of(commit) : CommitText.of(commit));
      printed++;
    }
    // This flushes too. A closed pipe would otherwise go unseen.
    if (out.checkError()) {
      throw new IOException("cannot write to standard output");
    }
  }
}
