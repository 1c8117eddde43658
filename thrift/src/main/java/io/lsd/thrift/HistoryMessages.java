package io.lsd.thrift;

import static io.lsd.thrift.Fields.each;
import static io.lsd.thrift.Fields.present;

import io.lsd.cc.history.Place;
import io.lsd.cc.history.Setting;
import io.lsd.cc.store.Page;
import io.lsd.internal.data.Span;
import io.lsd.thrift.generated.TCopied;
import io.lsd.thrift.generated.TCopy;
import io.lsd.thrift.generated.TEmpty;
import io.lsd.thrift.generated.TFollow;
import io.lsd.thrift.generated.THistoryReply;
import io.lsd.thrift.generated.THistoryRequest;
import io.lsd.thrift.generated.THistorySetting;
import io.lsd.thrift.generated.THistoryState;
import io.lsd.thrift.generated.TKeep;
import io.lsd.thrift.generated.TPiece;
import io.lsd.thrift.generated.TPieces;
import io.lsd.thrift.generated.TPlace;
import io.lsd.thrift.generated.TStage;
import io.lsd.thrift.generated.TSwitch;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Maps the requests and replies about the history. */
final class HistoryMessages {
  /** Covers the fields of fixed size in a piece or a row. */
  private static final int ELEMENT_BYTES = 48;

  private HistoryMessages() {}

  static THistoryRequest encode(HistoryRequest request) {
    if (request instanceof HistoryRequest.Follow follow) {
      return THistoryRequest.follow(
          new TFollow(
              follow.reader(),
              follow.cluster(),
              follow.history(),
              follow.start(),
              encode(follow.after()),
              Fields.encode(follow.span()),
              follow.reach(),
              follow.waitMillis()));
    } else if (request instanceof HistoryRequest.Copy copy) {
      return THistoryRequest.copy(
          new TCopy(copy.cluster(), copy.history(), Fields.encode(copy.span())));
    } else if (request instanceof HistoryRequest.Keep keep) {
      return THistoryRequest.keep(
          new TKeep(keep.generation(), keep.keepMillis(), keep.maxBytes(), keep.anew()));
    } else if (request instanceof HistoryRequest.Switch round) {
      return THistoryRequest.switchTo(new TSwitch(encode(round.setting()), round.drain()));
    }
    return THistoryRequest.show(new TEmpty());
  }

  static THistoryReply encode(HistoryReply reply) {
    if (reply instanceof HistoryReply.Pieces page) {
      List<TPiece> pieces =
          each(
              page.pieces(),
              one -> new TPiece(encode(one.place()), ByteBuffer.wrap(one.content())));
      return THistoryReply.pieces(
          new TPieces(pieces, encode(page.last()), page.start(), page.clock()));
    } else if (reply instanceof HistoryReply.Copied page) {
      TCopied encoded =
          new TCopied(
              each(page.values(), Fields::encode),
              each(page.expiries(), Fields::encode),
              page.clock());
      return THistoryReply.copied(
          page.last() == null ? encoded : encoded.setLastKey(Fields.encode(page.last())));
    } else if (reply instanceof HistoryReply.State state) {
      return THistoryReply.state(
          new THistoryState(
              encode(state.setting()),
              state.able(),
              state.clock(),
              state.wallMillis(),
              state.floor(),
              state.bytes(),
              state.undrained()));
    }
    return THistoryReply.gone(((HistoryReply.Gone) reply).why());
  }

  private static TPlace encode(Place place) {
    return new TPlace(place.time(), place.home(), place.piece());
  }

  private static THistorySetting encode(Setting one) {
    return new THistorySetting(
        one.generation(),
        TStage.valueOf(one.stage().name()),
        one.cluster(),
        one.history(),
        one.keepMillis(),
        one.maxBytes(),
        one.begin());
  }

  static HistoryRequest request(THistoryRequest request) {
    return switch (present(request.getSetField(), "request of a kind that this server knows")) {
      case SHOW -> new HistoryRequest.Show();
      case KEEP -> {
        TKeep keep = request.getKeep();
        yield new HistoryRequest.Keep(keep.generation, keep.keepMillis, keep.maxBytes, keep.anew);
      }
      case SWITCH_TO ->
          new HistoryRequest.Switch(
              setting(request.getSwitchTo().setting), request.getSwitchTo().drain);
      case FOLLOW -> {
        TFollow follow = request.getFollow();
        yield new HistoryRequest.Follow(
            follow.reader,
            follow.cluster,
            follow.history,
            follow.start,
            place(follow.after),
            Fields.span(follow.span),
            follow.reach,
            follow.waitMillis);
      }
      case COPY -> {
        TCopy copy = request.getCopy();
        yield new HistoryRequest.Copy(copy.cluster, copy.history, Fields.span(copy.span));
      }
    };
  }

  static HistoryReply reply(THistoryReply reply) {
    return switch (present(reply.getSetField(), "reply of a kind that this client knows")) {
      case STATE -> {
        THistoryState state = reply.getState();
        yield new HistoryReply.State(
            setting(state.setting),
            state.able,
            state.clock,
            state.wallMillis,
            state.floor,
            state.bytes,
            state.undrained);
      }
      case PIECES -> {
        TPieces page = reply.getPieces();
        List<HistoryReply.Piece> pieces =
            each(
                page.pieces,
                one ->
                    new HistoryReply.Piece(place(one.place), Fields.bytes(one.content, "content")));
        yield new HistoryReply.Pieces(pieces, place(page.last), page.start, page.clock);
      }
      case COPIED -> {
        TCopied page = reply.getCopied();
        yield new HistoryReply.Copied(
            each(page.values, Fields::row),
            each(page.expiries, Fields::row),
            page.lastKey == null ? null : Fields.key(page.lastKey),
            page.clock);
      }
      case GONE -> new HistoryReply.Gone(reply.getGone());
    };
  }

  private static Place place(@Nullable TPlace field) {
    TPlace place = present(field, "place");
    return new Place(place.time, place.home, place.piece);
  }

  private static Setting setting(@Nullable THistorySetting field) {
    THistorySetting one = present(field, "setting");
    Setting.Stage stage = Setting.Stage.valueOf(present(one.stage, "known stage").name());
    return new Setting(
        one.generation,
        stage,
        one.cluster,
        one.history,
        one.keepMillis,
        one.maxBytes,
        one.beginTime);
  }

  /** An upper bound on what the request adds to the size of any message. */
  static long size(HistoryRequest request) {
    Span span = request instanceof HistoryRequest.Follow follow ? follow.span() : Span.ALL;
    span = request instanceof HistoryRequest.Copy copy ? copy.span() : span;
    return (long) ELEMENT_BYTES + span.from().length + span.to().length;
  }

  /** The same for a reply. */
  static long size(HistoryReply reply) {
    long bytes = ELEMENT_BYTES;
    if (reply instanceof HistoryReply.Pieces page) {
      for (HistoryReply.Piece piece : page.pieces()) {
        bytes += ELEMENT_BYTES + piece.content().length;
      }
    } else if (reply instanceof HistoryReply.Copied page) {
      bytes += size(page.values()) + size(page.expiries());
      bytes += page.last() == null ? 0 : page.last().bytes().length;
    } else if (reply instanceof HistoryReply.Gone gone) {
      bytes += 3L * gone.why().length();
    }
    return bytes;
  }

  private static long size(List<Page.Row> rows) {
    long bytes = 0;
    for (Page.Row row : rows) {
      bytes += ELEMENT_BYTES + row.key().bytes().length + row.value().bytes().length;
    }
    return bytes;
  }
}
