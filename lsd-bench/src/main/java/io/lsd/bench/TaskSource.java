package io.lsd.bench;

import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A source of transactions for the {@link Driver}. */
public interface TaskSource {
  /** The names of the transaction types. A {@link Task#type} is an index into them. */
  List<String> types();

  /** Opens one client, numbered from 0, which draws all its inputs from the given generator. */
  Client client(int index, SplittableRandom random);

  /** One closed loop. It has one call at a time, so its own state needs no lock. */
  interface Client extends AutoCloseable {
    /** Draws the next inputs, which all attempts then share. Null if nothing is left to do. */
    @Nullable Task next();

    @Override
    default void close() {}
  }
}
