package io.lsd.twopc.records;

import io.lsd.cc.ClusterMap;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.twopc.message.DirectoryIds;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;

/**
 * The directories of the cluster, this one's among them.
 *
 * @param addresses the {@link #hash} of the addresses under which it last met a peer, or 0
 */
public record IdentityRecord(DirectoryIds directories, long addresses) {
  public static final byte KIND = 'm';

  public static long hash(ClusterMap cluster) {
    CRC32 crc = new CRC32();
    crc.update(String.join(",", cluster.addresses()).getBytes(StandardCharsets.UTF_8));
    return crc.getValue();
  }

  public byte[] name() {
    return new byte[] {KIND};
  }

  public byte[] content() {
    ByteWriter out = new ByteWriter(64);
    RecordFields.putList(out, directories.ids(), out::putLong);
    RecordFields.putList(out, directories.replaced(), out::putLong);
    return out.putLong(addresses).finish();
  }

  public static IdentityRecord decode(byte[] content) {
    ByteReader in = new ByteReader(content);
    DirectoryIds directories =
        new DirectoryIds(
            RecordFields.getList(in, in::getLong), RecordFields.getList(in, in::getLong));
    IdentityRecord decoded = new IdentityRecord(directories, in.getLong());
    in.expectEnd();
    return decoded;
  }
}
