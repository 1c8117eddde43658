package io.lsd.raft.member;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.LoggerFactory;

/** What the members log while it is open. */
final class LogLines extends UnsynchronizedAppenderBase<ILoggingEvent> implements AutoCloseable {
  private final Logger logger = (Logger) LoggerFactory.getLogger("io.lsd.raft");
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final Map<String, CompletableFuture<Void>> awaited = new ConcurrentHashMap<>();

  LogLines() {
    start();
    logger.setLevel(Level.INFO);
    logger.setAdditive(System.getProperty("lsd.log") != null);
    logger.addAppender(this);
  }

  List<String> lines() {
    return lines;
  }

  /** Completes at the next line with this text. */
  CompletableFuture<Void> next(String text) {
    return awaited.computeIfAbsent(text, unused -> new CompletableFuture<>());
  }

  @Override
  protected void append(ILoggingEvent event) {
    String line = event.getFormattedMessage();
    lines.add(line);
    awaited.forEach(
        (text, seen) -> {
          if (line.contains(text)) {
            seen.complete(null);
          }
        });
  }

  @Override
  public void close() {
    logger.detachAppender(this);
    logger.setAdditive(true);
    logger.setLevel(null);
  }
}
