package io.lsd.thrift;

import static io.lsd.thrift.Fields.each;
import static io.lsd.thrift.Fields.key;
import static io.lsd.thrift.Fields.present;
import static io.lsd.thrift.Fields.unlessEmpty;

import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;
import io.lsd.cc.Usage;
import io.lsd.internal.expr.Program;
import io.lsd.thrift.generated.TAnswered;
import io.lsd.thrift.generated.TDirective;
import io.lsd.thrift.generated.TEmpty;
import io.lsd.thrift.generated.TExpire;
import io.lsd.thrift.generated.TFootprint;
import io.lsd.thrift.generated.THole;
import io.lsd.thrift.generated.TObserved;
import io.lsd.thrift.generated.TProgram;
import io.lsd.thrift.generated.TRequirement;
import io.lsd.thrift.generated.TWrite;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Maps footprints and programs. */
final class Footprints {
  private Footprints() {}

  static TProgram encode(Program program) {
    return new TProgram(ByteBuffer.wrap(program.code()))
        .setFutures(unlessEmpty(program.futures(), Fields::encode));
  }

  static TFootprint encode(Footprint footprint) {
    TFootprint encoded = new TFootprint(encode(footprint.program()));
    encoded.reads =
        unlessEmpty(
            footprint.reads(), read -> new TObserved(Fields.encode(read.key()), read.version()));
    encoded.conditions =
        unlessEmpty(
            footprint.conditions(), asked -> new TAnswered(asked.condition(), asked.answer()));
    encoded.requirements = unlessEmpty(footprint.requirements(), Footprints::encode);
    encoded.writes = unlessEmpty(footprint.writes(), Footprints::encode);
    if (!footprint.elsewhere().equals(Usage.NONE)) {
      encoded.elsewhere = Fields.encode(footprint.elsewhere());
    }
    return encoded;
  }

  private static TRequirement encode(Footprint.Requirement need) {
    TRequirement encoded = new TRequirement(need.condition(), need.label());
    return need.detail() == Footprint.Requirement.NO_DETAIL
        ? encoded
        : encoded.setDetail(need.detail());
  }

  private static TDirective encode(Directive directive) {
    if (directive instanceof Directive.Expire expire) {
      TExpire encoded = new TExpire(expire.millis()).setAbsolute(expire.absolute());
      return TDirective.expire(
          expire.action() == null ? encoded : encoded.setAction(expire.action().bytes()));
    }
    return directive instanceof Directive.DeleteRange range
        ? TDirective.deleteRange(Fields.encode(range.span()))
        : TDirective.persist(new TEmpty());
  }

  private static TWrite encode(Footprint.Write write) {
    return new TWrite(Fields.encode(write.key()), write.value())
        .setDirective(write.directive() == null ? null : encode(write.directive()))
        .setHoles(
            unlessEmpty(
                write.holes(), hole -> new THole(hole.part(), Fields.encode(hole.suffix()))));
  }

  static Program program(@Nullable TProgram program) {
    if (program == null) {
      return Program.decode(new byte[0], List.of());
    }
    return Program.decode(Fields.bytes(program.code, "code"), each(program.futures, Fields::key));
  }

  static Footprint footprint(@Nullable TFootprint field) {
    TFootprint footprint = present(field, "footprint");
    return new Footprint(
        program(footprint.program),
        each(footprint.reads, read -> new Footprint.Read(key(read.key), read.version)),
        each(footprint.conditions, asked -> new Footprint.Answered(asked.condition, asked.answer)),
        each(footprint.requirements, Footprints::requirement),
        each(footprint.writes, Footprints::write),
        Fields.usage(footprint.elsewhere));
  }

  private static Footprint.Write write(TWrite write) {
    return new Footprint.Write(
        key(write.key),
        each(write.holes, hole -> new Footprint.Hole(hole.part, key(hole.suffix))),
        write.value,
        write.directive == null ? null : directive(write.directive));
  }

  private static Footprint.Requirement requirement(TRequirement need) {
    return new Footprint.Requirement(
        need.condition,
        need.label,
        need.isSetDetail() ? need.detail : Footprint.Requirement.NO_DETAIL);
  }

  private static Directive directive(TDirective directive) {
    return switch (present(directive.getSetField(), "directive of a kind that this server knows")) {
      case EXPIRE -> {
        TExpire expire = directive.getExpire();
        yield new Directive.Expire(
            expire.millis,
            expire.absolute,
            expire.action == null ? null : Action.decode(Fields.bytes(expire.action, "action")));
      }
      case PERSIST -> Directive.Persist.INSTANCE;
      case DELETE_RANGE -> new Directive.DeleteRange(Fields.span(directive.getDeleteRange()));
    };
  }
}
