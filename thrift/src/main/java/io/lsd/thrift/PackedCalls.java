package io.lsd.thrift;

import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;
import io.lsd.cc.Template;
import io.lsd.cc.Usage;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TRequest;
import io.lsd.twopc.message.Request;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Calls of procedures as strings of bytes. Each Thrift call carries the templates that its requests
 * use, so a server keeps nothing that it could lose, and decodes one only the first time.
 */
public final class PackedCalls {
  private static final int PERSIST = 0;
  private static final int EXPIRE = 1;
  private static final int EXPIRE_AT = 2;

  private PackedCalls() {}

  /** Encodes the requests of one Thrift call. */
  public static final class Encoder {
    private final Set<Feature> missing;
    private final List<Template> templates = new ArrayList<>(0);

    public Encoder(Set<Feature> missing) {
      this.missing = missing;
    }

    public TRequest encode(Request request) {
      if (!(request instanceof Request.Commit commit)
          || commit.call() == null
          || missing.contains(Feature.PROCEDURES)) {
        return Requests.encode(request, missing);
      }
      Template.Call call = commit.call();
      if (!templates.contains(call.template())) {
        templates.add(call.template());
      }
      ByteWriter out = new ByteWriter(128).putCount(templates.indexOf(call.template()));
      PackedCommits.putHead(out, commit);
      call.keys().forEach(key -> out.putSized(key.bytes()));
      call.values().forEach(value -> out.putSized(value.bytes()));
      return TRequest.packedCall(ByteBuffer.wrap(out.finish()));
    }

    /** Adds the templates of the requests so far. */
    public TCall complete(TCall call) {
      return call.setProcedures(
          Fields.unlessEmpty(templates, one -> ByteBuffer.wrap(PackedCalls.encode(one))));
    }
  }

  /** Decodes the requests of one partition's calls. It keeps the templates that were used last. */
  public static final class Decoder {
    /** Of the encoded templates. Decoded, they take up to about twenty times that. */
    private static final int KEPT_BYTES = 256 << 10;

    private static final int MOST_TEMPLATE_BYTES = 64 << 10;

    private final Map<ByteBuffer, Template> kept = new LinkedHashMap<>(16, 0.75f, true);
    private int keptBytes;

    /**
     * For the requests of this call, in their order. Each may throw as {@link Requests#decode}
     * does.
     */
    public Function<@Nullable TRequest, Request> of(TCall call) {
      if (call.getProceduresSize() == 0) {
        return Requests::decode;
      }
      @Nullable Template[] templates = new Template[call.procedures.size()];
      long[] weightBytes = {0};
      return request -> {
        if (request == null || !request.isSetPackedCall()) {
          return Requests.decode(request);
        }
        ByteReader in = PackedCommits.reader((ByteBuffer) request.getFieldValue());
        int index = in.getCount();
        // A few bytes of a call can stand for many, and a client shares out its calls by the many.
        if (index >= templates.length || weightBytes[0] > 2L * Sizes.SHARED_FRAME_BYTES) {
          throw new MalformedException(
              "a call names no procedure, or too many calls came together");
        }
        Template template = templates[index];
        if (template == null) {
          weightBytes[0] += call.procedures.get(index).remaining();
          template = template(call.procedures.get(index));
          templates[index] = template;
        }
        weightBytes[0] += template.weightBytes();
        return decodeCall(in, template);
      };
    }

    private Template template(ByteBuffer encoded) {
      Template template = kept.get(encoded);
      if (template == null) {
        if (encoded.remaining() > MOST_TEMPLATE_BYTES) {
          throw new MalformedException("a procedure is too large to be sent as one");
        }
        template = decodeTemplate(PackedCommits.reader(encoded));
        kept.put(ByteBuffer.wrap(Fields.bytes(encoded, "procedure")), template);
        keptBytes += encoded.remaining();
        for (Iterator<ByteBuffer> eldest = kept.keySet().iterator();
            keptBytes > KEPT_BYTES;
            eldest.remove()) {
          keptBytes -= eldest.next().remaining();
        }
      }
      return template;
    }

    int keptBytes() {
      return keptBytes;
    }
  }

  private static Request.Commit decodeCall(ByteReader in, Template template) {
    PackedCommits.Head head = PackedCommits.getHead(in);
    List<EncodedKey> keys = new ArrayList<>(template.keys().size());
    for (int left = template.keys().size(); left > 0; left--) {
      keys.add(EncodedKey.decode(in.getSized()));
    }
    List<EncodedValue> values = new ArrayList<>(template.values().size());
    for (int left = template.values().size(); left > 0; left--) {
      values.add(EncodedValue.decode(in.getSized()));
    }
    in.expectEnd();
    Template.Call call = new Template.Call(template, keys, values);
    return new Request.Commit(
        head.context(), head.id(), call.footprint(), List.of(), false, head.time(), call);
  }

  private static byte[] encode(Template template) {
    ByteWriter out = new ByteWriter(256);
    PackedCommits.putFootprint(out, template.form());
    out.putCount(template.result()).putCount(template.keys().size());
    template.keys().forEach(key -> out.putSized(key.bytes()));
    out.putCount(template.values().size());
    template.values().forEach(out::putCount);
    List<Footprint.Write> writes = template.form().writes();
    for (int i = 0; i < writes.size(); i++) {
      if (writes.get(i).directive() instanceof Directive.Expire expire) {
        out.putCount(i).put(expire.absolute() ? EXPIRE_AT : EXPIRE).putLong(expire.millis());
        out.putSized(expire.action() == null ? new byte[0] : expire.action().bytes());
      } else if (writes.get(i).directive() instanceof Directive.Persist) {
        out.putCount(i).put(PERSIST);
      } else if (writes.get(i).directive() != null) {
        throw new IllegalArgumentException("a template cannot delete a range");
      }
    }
    return out.finish();
  }

  private static Template decodeTemplate(ByteReader in) {
    Footprint plain = PackedCommits.getFootprint(in);
    int result = in.getCount();
    List<EncodedKey> keys = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      keys.add(EncodedKey.decode(in.getSized()));
    }
    List<Integer> values = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      values.add(in.getCount());
    }
    List<Footprint.Write> writes = new ArrayList<>(plain.writes());
    while (in.hasMore()) {
      int index = in.getCount();
      if (index >= writes.size()) {
        throw new MalformedException("a procedure changes the expiry of a write that is not there");
      }
      Footprint.Write write = writes.get(index);
      writes.set(
          index, new Footprint.Write(write.key(), write.holes(), write.value(), getDirective(in)));
    }
    Footprint form =
        new Footprint(
            plain.program(),
            plain.reads(),
            plain.conditions(),
            plain.requirements(),
            writes,
            Usage.NONE);
    return new Template(form, keys, values, result);
  }

  private static Directive getDirective(ByteReader in) {
    int kind = in.get();
    if (kind == PERSIST) {
      return Directive.Persist.INSTANCE;
    } else if (kind != EXPIRE && kind != EXPIRE_AT) {
      throw new MalformedException("a procedure has an expiry of an unknown kind");
    }
    long millis = in.getLong();
    byte[] action = in.getSized();
    return new Directive.Expire(
        millis, kind == EXPIRE_AT, action.length == 0 ? null : Action.decode(action));
  }
}
