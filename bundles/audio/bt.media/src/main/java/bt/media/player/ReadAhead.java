package bt.media.player;

import bt.api.audio.PcmFormat;
import bt.media.song.Song;
import bt.media.wav.Decoder;
import java.io.IOException;
import java.nio.ShortBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the queue's next audio in memory, so that taking it never waits for a disk or a decoder.
 * Used blocks are filled again, so a playing song makes no garbage.
 */
final class ReadAhead implements Runnable {
  private static final int BLOCK_FRAMES = 8192;
  private static final int MAX_BLOCKS = 16;

  /** A stream may come no faster than it plays, and a block is of use only once it is full. */
  private static final Duration STREAM_BLOCK = Duration.ofMillis(20);

  /** One run through an entry from some frame on. A later turn has a higher number. */
  record Turn(long number, Entry entry, long firstFrame) {}

  /** Audio of one turn. Its taker moves the buffer's position. */
  record Block(Turn turn, PcmFormat format, ShortBuffer samples) {}

  private final PlayQueue queue;
  private final Deque<Block> blocks = new ArrayDeque<>();
  private final Deque<Block> used = new ArrayDeque<>();
  private long turns;

  /** Null after the queue's end. */
  private @Nullable Turn reading;

  ReadAhead(PlayQueue queue) {
    this.queue = queue;
  }

  /** The first block with audio left in it, if one is ready. */
  synchronized @Nullable Block peek() {
    while (!blocks.isEmpty() && !blocks.getFirst().samples().hasRemaining()) {
      used.addLast(blocks.removeFirst());
      // The reader sleeps until it has many blocks to fill.
      if (blocks.size() <= MAX_BLOCKS / 2) {
        notifyAll();
      }
    }
    return blocks.peekFirst();
  }

  /** Whether all audio has been taken. */
  synchronized boolean isAtEnd() {
    return peek() == null && reading == null;
  }

  synchronized Turn jumpTo(Entry entry, long frame) {
    blocks.clear();
    Turn turn = new Turn(++turns, entry, frame);
    reading = turn;
    notifyAll();
    return turn;
  }

  /** Drops what was read for after this turn, since the order has changed. */
  synchronized void replanAfter(Turn turn) {
    if (!turn.equals(reading)) {
      blocks.removeIf(block -> block.turn().number() > turn.number());
      moveOnFrom(turn);
    }
  }

  /** Reads until it is interrupted. */
  @Override
  public void run() {
    try {
      while (true) {
        Turn turn = awaitTurn();
        try {
          read(turn);
        } catch (IOException e) {
          queue.skip(turn.entry(), e);
        } catch (RuntimeException e) {
          queue.skip(turn.entry(), Song.cannotPlay(turn.entry().file(), e.toString()));
        }
        finish(turn);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Reads to the song's end, or until another turn is wanted. */
  private void read(Turn turn) throws IOException, InterruptedException {
    Song song = queue.prepare(turn.entry());
    PcmFormat format = song.format();
    int blockFrames = song.isStream() ? (int) format.framesIn(STREAM_BLOCK) : BLOCK_FRAMES;
    try (Decoder decoder = song.audio().openAt(turn.firstFrame())) {
      for (boolean atStart = turn.firstFrame() == 0; awaitRoom(turn); atStart = false) {
        Block block = emptyBlock(turn, format, blockFrames);
        int frames = decoder.read(block.samples().array(), blockFrames);
        if (frames == 0) {
          if (atStart) {
            throw Song.cannotPlay(turn.entry().file(), "it holds no audio");
          }
          return;
        }
        block.samples().clear().limit(frames * format.channels());
        add(block);
      }
    }
  }

  /** A used block of this turn, or else a new one. */
  private synchronized Block emptyBlock(Turn turn, PcmFormat format, int frames) {
    while (!used.isEmpty()) {
      Block block = used.removeFirst();
      if (block.turn().equals(turn)) {
        return block;
      }
    }
    return new Block(turn, format, ShortBuffer.allocate(frames * format.channels()));
  }

  private synchronized Turn awaitTurn() throws InterruptedException {
    while (reading == null || blocks.size() >= MAX_BLOCKS) {
      wait();
    }
    return reading;
  }

  /** False if the turn is no longer wanted. */
  private synchronized boolean awaitRoom(Turn turn) throws InterruptedException {
    while (turn.equals(reading) && blocks.size() >= MAX_BLOCKS) {
      wait();
    }
    return turn.equals(reading);
  }

  private synchronized void add(Block block) {
    if (block.turn().equals(reading)) {
      blocks.addLast(block);
    }
  }

  private synchronized void finish(Turn turn) {
    if (turn.equals(reading)) {
      moveOnFrom(turn);
    }
  }

  private void moveOnFrom(Turn turn) {
    reading = queue.successor(turn.entry()).map(entry -> new Turn(++turns, entry, 0)).orElse(null);
    notifyAll();
  }
}
