package io.lsd.server.rocks.storage;

import io.lsd.cc.store.Storage;

/** Makes a real storage's writes and syncs hang, by holding the file that they all end with. */
public final class HangingDisk {
  private HangingDisk() {}

  public static void during(Storage storage, Runnable action) {
    synchronized (((RocksStorage) storage).mark) {
      action.run();
    }
  }
}
