package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Value;
import io.lsd.client.transaction.RangeCursor;
import io.lsd.client.transaction.Reader;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** The traditional reads, for a transaction or a snapshot. */
class BlockingReader implements ReadTransaction {
  final Await await;
  final Reader reader;

  BlockingReader(Reader reader, Await await) {
    this.await = await;
    this.reader = reader;
  }

  @Override
  public Optional<Value> get(Key key) {
    return Optional.ofNullable(getAll(List.of(requireNonNull(key, "the key is null"))).get(key));
  }

  @Override
  public Map<Key, Value> getAll(Collection<Key> keys) {
    return await.call(() -> reader.getAll(keys));
  }

  @Override
  public List<Entry> scan(KeyRange range, int limit) {
    return await.call(() -> reader.scan(range, limit));
  }

  @Override
  public Stream<Entry> stream(KeyRange range) {
    return stream(await.result(reader.cursor(range)));
  }

  final Stream<Entry> stream(RangeCursor cursor) {
    int traits = Spliterator.ORDERED | Spliterator.NONNULL;
    Spliterator<Entry> entries =
        new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, traits) {
          private Iterator<Entry> page = Collections.emptyIterator();

          @Override
          public boolean tryAdvance(Consumer<? super Entry> action) {
            if (!page.hasNext()) {
              reader.checkOpen();
              page = await.call(cursor::next).iterator();
            }
            boolean found = page.hasNext();
            if (found) {
              action.accept(page.next());
            }
            return found;
          }
        };
    return StreamSupport.stream(entries, false);
  }
}
