package io.lsd.twopc.records;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.twopc.message.DirectoryIds;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class IdentityRecordTest {
  /** As format 2 stores it. It must never be written anew. */
  private static final String STORED =
      "03"
          + "75b3e7aff71ede03"
          + "0000000000000000"
          + "0000000000000003"
          + "01"
          + "5f6f71e130e69f1e"
          + "000000003610a686";

  @Test
  void storedRecordKeepsItsMeaning() {
    DirectoryIds directories =
        new DirectoryIds(
            List.of(0x75b3e7aff71ede03L, DirectoryIds.UNKNOWN, DirectoryIds.placeholder(2)),
            List.of(0x5f6f71e130e69f1eL));
    IdentityRecord record =
        new IdentityRecord(
            directories, IdentityRecord.hash(new ClusterMap(Engine.OCC, List.of("hello"))));

    assertThat(IdentityRecord.decode(HexFormat.of().parseHex(STORED))).isEqualTo(record);
    assertThat(HexFormat.of().formatHex(record.content())).isEqualTo(STORED);
    assertThat(DirectoryIds.isInherited(directories.id(0))).isTrue();
  }
}
