package io.lsd.tools.archive;

import io.lsd.tools.progress.Progress;
import io.lsd.tools.text.Sizes;
import java.io.IOException;
import java.nio.file.Path;
import me.tongfei.progressbar.ProgressBar;

/** Reads every file of a backup as a restore would. It needs no server, and changes nothing. */
public final class Check {
  private Check() {}

  /** Says what the backup holds, or throws at the first damage. */
  public static String of(Path directory, Progress progress) throws IOException {
    Index index = Index.ofBackup(directory);
    long bytes = index.chains().stream().mapToLong(Check::bytes).sum();
    try (ProgressBar bar = progress.bytes("Checking", bytes)) {
      for (Chain chain : index.chains()) {
        for (Chain.Start base : chain.bases()) {
          BaseFile.read(directory.resolve(base.file()), bar, (key, value, expiry) -> {});
        }
        Chain.Position at = chain.bases().get(0).replay();
        while (at.log() < chain.end().log()) {
          LogFile.Summary log =
              LogFile.read(directory.resolve(chain.log(at.log())), at.mark(), commit -> {});
          at = at.after(log);
          bar.stepBy(log.bytes());
        }
        end(directory, chain, at);
      }
    }
    return "checked %s files of %s; %s can restore any time %s"
        .formatted(index.files().size(), Sizes.format(bytes), directory, index.extent());
  }

  private static long bytes(Chain chain) {
    return chain.bases().stream().mapToLong(Chain.Start::bytes).sum()
        + chain.end().bytes()
        - chain.bases().get(0).replay().bytes();
  }

  /** Two copies of a backup that have each gone on have different logs under one name. */
  static void end(Path directory, Chain chain, Chain.Position reached)
      throws DamagedBackupException {
    if (reached.log() == chain.end().log() && !reached.mark().isSameAs(chain.end().mark())) {
      throw new DamagedBackupException(
          directory.resolve(chain.log(reached.log() - 1)), "does not end where the index says");
    }
  }
}
