package io.lsd.server.rocks;

import io.lsd.api.LsdException;
import io.lsd.internal.data.MalformedException;
import java.nio.file.Path;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;

/** Tells damaged data, which a restart does not mend, from a disk that is full or out of order. */
public final class Failures {
  private Failures() {}

  /** What to throw when an action, such as "read from", has failed on the folder. */
  public static LsdException of(String action, Path folder, Throwable cause) {
    if (cause instanceof DamagedDataException damaged) {
      return damaged;
    }
    if (isDamage(cause)) {
      return new DamagedDataException(folder, String.valueOf(cause.getMessage()).strip(), cause);
    }
    String advice =
        String.valueOf(cause.getMessage()).contains("Too many open files")
            ? "raise the limit of open files (ulimit -n, LimitNOFILE)"
            : "make room or mend the disk";
    return new LsdException(
        "cannot %s %s (%s); %s, then restart".formatted(action, folder, cause.getMessage(), advice),
        cause);
  }

  public static boolean isDamage(Throwable failure) {
    if (failure instanceof RocksDBException rocks && rocks.getStatus() != null) {
      Status.Code code = rocks.getStatus().getCode();
      return code == Status.Code.Corruption
          || code == Status.Code.NotSupported
          || String.valueOf(rocks.getMessage()).contains("No such file");
    }
    return failure instanceof MalformedException;
  }
}
