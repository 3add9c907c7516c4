package bt.media.player;

import bt.media.wav.WavReader;
import java.io.IOException;
import java.nio.ShortBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps the next audio of a list of songs in memory, so that taking it never waits for a disk. */
final class ReadAhead implements AutoCloseable {
  private static final int BLOCK_FRAMES = 4096;
  private static final int MAX_BLOCKS = 16;

  /** Audio of one song. Its taker moves the buffer's position. */
  record Block(int song, ShortBuffer samples) {}

  private record Place(int song, long frame, long jumps) {}

  private final List<Song> songs;
  private final Deque<Block> blocks = new ArrayDeque<>();
  private Place next = new Place(0, 0, 0);
  private @Nullable IOException failure;
  private boolean closed;

  private ReadAhead(List<Song> songs) {
    this.songs = songs;
  }

  static ReadAhead start(List<Song> songs) {
    ReadAhead readAhead = new ReadAhead(songs);
    Thread thread = new Thread(readAhead::run, "bt-file-player");
    thread.setDaemon(true);
    thread.start();
    return readAhead;
  }

  /** The first block with audio left in it, if one is ready. */
  synchronized @Nullable Block peek() {
    while (!blocks.isEmpty() && !blocks.getFirst().samples().hasRemaining()) {
      blocks.removeFirst();
      notifyAll();
    }
    return blocks.peekFirst();
  }

  /** Whether all audio has been taken. */
  synchronized boolean isAtEnd() {
    return peek() == null && next.song() == songs.size();
  }

  /** Why no more audio will come, once all that could be read has been taken. */
  synchronized Optional<IOException> failure() {
    return peek() == null ? Optional.ofNullable(failure) : Optional.empty();
  }

  synchronized void jumpTo(int song, long frame) {
    blocks.clear();
    next = new Place(song, frame, next.jumps() + 1);
    notifyAll();
  }

  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
  }

  private void run() {
    try {
      for (Place place = awaitRoom(); place != null; place = awaitRoom()) {
        readSong(place);
      }
    } catch (IOException e) {
      fail(e);
    } catch (InterruptedException e) {
      fail(new IOException("the reading of the songs was interrupted", e));
    }
  }

  /** Reads for as long as the wanted place stays within one song. */
  private void readSong(Place first) throws IOException, InterruptedException {
    Song song = songs.get(first.song());
    int channels = song.format().channels();
    try (WavReader reader = WavReader.open(song.file())) {
      if (!reader.format().equals(song.format())) {
        throw new IOException(
            "cannot play " + song.file() + ": it has changed since it was checked");
      }
      for (Place place = first;
          place != null && place.song() == first.song();
          place = awaitRoom()) {
        short[] samples = new short[BLOCK_FRAMES * channels];
        reader.seek(place.frame());
        int frames = reader.read(samples, BLOCK_FRAMES);
        add(place, ShortBuffer.wrap(samples, 0, frames * channels), frames < BLOCK_FRAMES);
      }
    }
  }

  private synchronized @Nullable Place awaitRoom() throws InterruptedException {
    while (!closed && (blocks.size() >= MAX_BLOCKS || next.song() == songs.size())) {
      wait();
    }
    return closed ? null : next;
  }

  private synchronized void add(Place place, ShortBuffer samples, boolean last) {
    if (place.equals(next)) {
      blocks.addLast(new Block(place.song(), samples));
      next =
          last
              ? new Place(place.song() + 1, 0, place.jumps())
              : new Place(place.song(), place.frame() + BLOCK_FRAMES, place.jumps());
    }
  }

  private synchronized void fail(IOException cause) {
    failure = cause;
  }
}
