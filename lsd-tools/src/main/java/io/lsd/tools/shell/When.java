package io.lsd.tools.shell;

import io.lsd.api.Database;
import io.lsd.api.LsdException;
import io.lsd.tools.shell.Expression.Scope;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A wait for a condition: the one statement that has no deadline unless it states one. */
record When(Expression condition, @Nullable Duration within) implements Consumer<CommandRunner> {
  @Override
  public void accept(CommandRunner session) {
    session.when(this);
  }

  void await(Database db) {
    CompletableFuture<Void> held = db.when(tx -> Types.condition(condition.build(new Scope(tx))));
    try {
      (within == null ? held : held.orTimeout(within.toMillis(), TimeUnit.MILLISECONDS)).join();
    } catch (CompletionException wrapper) {
      if (wrapper.getCause() instanceof TimeoutException) {
        throw new LsdException("the condition was not seen to hold in time");
      }
      throw wrapper.getCause() instanceof RuntimeException failure ? failure : wrapper;
    }
  }
}
