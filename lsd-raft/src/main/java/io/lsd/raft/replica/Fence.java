package io.lsd.raft.replica;

import io.lsd.raft.log.Piece;
import org.apache.ratis.protocol.exceptions.StateMachineException;

/**
 * Lets a piece into the log only if it is the next of the current term. Ratis would append one that
 * an earlier term computed, or one that follows a piece that it refused. Ratis's lock guards it.
 */
final class Fence {
  private long term = -1;
  private long nextPiece;

  void admit(Piece piece, long currentTerm) throws StateMachineException {
    if (term != currentTerm) {
      term = currentTerm;
      nextPiece = 0;
    }
    if (piece.term() != term) {
      throw new StateMachineException(
          "it was computed in term " + piece.term() + ", not in " + term, false);
    }
    if (piece.number() != nextPiece) {
      nextPiece = -1;
      throw new StateMachineException("an earlier piece of its term is not in the log", true);
    }
    nextPiece++;
  }
}
