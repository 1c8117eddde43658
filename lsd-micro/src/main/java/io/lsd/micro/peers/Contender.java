package io.lsd.micro.peers;

import io.lsd.micro.Microbenchmark;
import java.util.List;

/** A store that runs on a temporary server until it is closed. */
interface Contender extends AutoCloseable {
  /** The store's name and version. */
  String describe();

  List<Form> forms();

  /** A sale of one hot item in one of those forms, on data of its own. */
  Microbenchmark checkout(Form form);

  @Override
  void close();
}
