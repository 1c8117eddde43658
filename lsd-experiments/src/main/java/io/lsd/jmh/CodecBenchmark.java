package io.lsd.jmh;

import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.cc.Context;
import io.lsd.cc.TransactionId;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.thrift.Requests;
import io.lsd.thrift.generated.TRequest;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Request;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.apache.thrift.TDeserializer;
import org.apache.thrift.TException;
import org.apache.thrift.TSerializer;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.openjdk.jmh.annotations.Benchmark;

/** Keys, values and a whole commit, to bytes and back. Decoding includes the validation. */
public class CodecBenchmark extends Defaults {
  private final TSerializer serializer;
  private final TDeserializer deserializer;
  private final Map<String, Object> fields =
      Map.of("name", "Ada", "balance", new BigDecimal("-10.00"), "visits", 12, "active", true);
  private final EncodedValue customer = (EncodedValue) Value.record(fields);
  private final byte[] keyBytes = CheckoutParts.STOCK.bytes();
  private final byte[] commitBytes;
  private long orderNumber = 123_456;

  final Request commit =
      new Request.Commit(
          new Context(new TransactionId(1_700_000_000_000L, 99, 5, 0), 0, false),
          new CommitId(0, 17, 5),
          CheckoutParts.footprint(),
          List.of());

  public CodecBenchmark() {
    try {
      serializer = new TSerializer(new TBinaryProtocol.Factory());
      deserializer = new TDeserializer(new TBinaryProtocol.Factory());
      commitBytes = serializer.serialize(Requests.encode(commit));
    } catch (TException failure) {
      throw new IllegalStateException(failure);
    }
  }

  @Benchmark
  public Key encodeKey() {
    return CheckoutParts.SHOP.key("order", orderNumber++);
  }

  @Benchmark
  public Key decodeKey() {
    return EncodedKey.decode(keyBytes);
  }

  @Benchmark
  public Value encodeRecord() {
    return Value.record(fields);
  }

  @Benchmark
  public Value decodeRecordAndReadField() {
    return EncodedValue.decode(customer.bytes()).field("visits");
  }

  @Benchmark
  public byte[] encodeCommit() throws TException {
    return serializer.serialize(Requests.encode(commit));
  }

  @Benchmark
  public Request decodeCommit() throws TException {
    TRequest request = new TRequest();
    deserializer.deserialize(request, commitBytes);
    return Requests.decode(request);
  }
}
