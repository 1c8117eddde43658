package io.lsd.server.rocks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The log of a {@link ReplicaStore}, as far as a salvage needs it. */
public interface ReplicaLog {
  /** A scratch copy of the store. */
  interface Target {
    /** Null if it is absent or cannot be read. */
    byte @Nullable [] record(byte[] name);

    void write(ReplicaStore.Source source) throws IOException;
  }

  /** The folder with the store's table files. */
  Path store();

  /** Throws {@link DamagedDataException} unless the store and the log are whole. */
  void check() throws IOException;

  /** Brings the copy up to the end of the log. The warnings say what may be missing. */
  void replay(Target copy, Consumer<String> warnings) throws IOException;
}
