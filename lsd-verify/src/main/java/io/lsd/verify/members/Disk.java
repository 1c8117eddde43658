package io.lsd.verify.members;

import io.lsd.bench.Child;

/** What holds one member's files. No kind needs root. */
interface Disk {
  /**
   * Takes the room away from the member's process, which is running.
   *
   * @param nearly whether to leave a little, if this kind of disk can
   */
  void fill(Child member, boolean nearly);

  void makeRoom();
}
