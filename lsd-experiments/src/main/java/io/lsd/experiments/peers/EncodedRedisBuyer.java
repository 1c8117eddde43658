package io.lsd.experiments.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import io.lsd.micro.Ledger;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A client of Redis that costs next to nothing, so that the server is the limit. It writes
 * pipelines that were encoded once, and only counts the lines of the replies. The check of the
 * books notices any that was no sale.
 */
final class EncodedRedisBuyer implements TaskSource.Client {
  private final Socket socket;
  private final Ledger ledger;
  private final SplittableRandom random;
  private final List<byte[]> pipelines;
  private final byte[] replies = new byte[16 << 10];

  /** The function gives the words of the command that buys a quantity. */
  EncodedRedisBuyer(
      Redis server, IntFunction<List<String>> command, Ledger ledger, SplittableRandom random) {
    this.ledger = ledger;
    this.random = random;
    pipelines =
        IntStream.rangeClosed(1, Ledger.LARGEST_ORDER)
            .mapToObj(quantity -> encode(command.apply(quantity), Form.PIPELINE_DEPTH))
            .toList();
    socket = server.openSocket();
    exchange(encode(server.login(), 1), 1);
  }

  private static byte[] encode(List<String> words, int times) {
    StringBuilder text = new StringBuilder("*" + words.size() + "\r\n");
    words.forEach(word -> text.append("$" + word.length() + "\r\n" + word + "\r\n"));
    return text.toString().repeat(times).getBytes(UTF_8);
  }

  @Override
  public Task next() {
    int quantity = Ledger.drawQuantity(random);
    return new PipelineTask(
        () -> {
          exchange(pipelines.get(quantity - 1), Form.PIPELINE_DEPTH);
          ledger.sell(quantity, Form.PIPELINE_DEPTH);
        });
  }

  private void exchange(byte[] commands, int count) {
    try {
      socket.getOutputStream().write(commands);
      for (int lines = 0; lines < count; ) {
        int length = socket.getInputStream().read(replies);
        if (length < 0) {
          throw new IOException("it closed the connection");
        }
        for (int at = 0; at < length; at++) {
          lines += replies[at] == '\n' ? 1 : 0;
        }
      }
    } catch (IOException failure) {
      throw new UncheckedIOException("Redis failed: " + failure.getMessage(), failure);
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
