package io.lsd.experiments.ycsb;

import java.util.Properties;

/** YCSB's core workloads, in the order in which it advises to run them: those that insert last. */
public enum Mix {
  A("update", 50),
  B("update", 5),
  C("update", 0),
  F("readmodifywrite", 50),
  D("insert", 5),
  E("insert", 5);

  private static final int LONGEST_SCAN = 100;

  /** E draws its keys from a space that leaves room for the inserts of this many operations. */
  private static final int EXPECTED_OPERATIONS = 100_000;

  private final String write;
  private final int writePercent;

  Mix(String write, int writePercent) {
    this.write = write;
    this.writePercent = writePercent;
  }

  /** The settings for a table of that many rows. YCSB checks every row that a read returns. */
  Properties properties(long rows) {
    Properties settings = new Properties();
    settings.setProperty("recordcount", Long.toString(rows));
    settings.setProperty("operationcount", Integer.toString(EXPECTED_OPERATIONS));
    settings.setProperty("dataintegrity", "true");
    settings.setProperty("requestdistribution", this == D ? "latest" : "zipfian");
    settings.setProperty("maxscanlength", Integer.toString(LONGEST_SCAN));
    settings.setProperty("readproportion", "0");
    settings.setProperty("updateproportion", "0");
    settings.setProperty(write + "proportion", Double.toString(writePercent / 100.0));
    String read = this == E ? "scan" : "read";
    settings.setProperty(read + "proportion", Double.toString(1 - writePercent / 100.0));
    return settings;
  }
}
