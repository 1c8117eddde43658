package io.lsd.server.socket;

import io.lsd.thrift.generated.lsdConstants;
import org.apache.thrift.TException;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.apache.thrift.protocol.TList;
import org.apache.thrift.protocol.TMessage;
import org.apache.thrift.protocol.TProtocolException;
import org.apache.thrift.protocol.TStruct;
import org.apache.thrift.transport.TTransport;

/**
 * Limits the objects that a call decodes into. Thrift checks claimed sizes against the frame, but
 * one byte of a frame can stand for a struct of dozens.
 */
final class BoundedProtocol extends TBinaryProtocol {
  /** Each element may be a struct, and so are the few wrappers around a request. */
  private static final int CALL_STRUCTS = lsdConstants.CALL_ELEMENTS + 32;

  private long elements;
  private int structs;

  BoundedProtocol(TTransport transport) {
    super(transport);
  }

  @Override
  public TMessage readMessageBegin() throws TException {
    elements = 0;
    structs = 0;
    return super.readMessageBegin();
  }

  @Override
  public TList readListBegin() throws TException {
    TList list = super.readListBegin();
    elements += list.size;
    if (elements > lsdConstants.CALL_ELEMENTS) {
      throw tooMany();
    }
    return list;
  }

  @Override
  public TStruct readStructBegin() throws TException {
    if (++structs > CALL_STRUCTS) {
      throw tooMany();
    }
    return super.readStructBegin();
  }

  private static TProtocolException tooMany() {
    return new TProtocolException(
        TProtocolException.SIZE_LIMIT,
        "a call has more than " + lsdConstants.CALL_ELEMENTS + " elements");
  }
}
