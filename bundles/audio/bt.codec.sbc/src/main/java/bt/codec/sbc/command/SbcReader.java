package bt.codec.sbc.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.codec.sbc.frame.FrameDecoder;
import bt.codec.sbc.frame.FrameHeader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the frames in an SBC file, passing over whatever is not one. */
final class SbcReader implements Closeable {
  /** A file with no frame in so many bytes from its start is not SBC. */
  private static final int SEARCH_LIMIT = 64 * 1024;

  private static final int BUFFER_SIZE = 2 * SEARCH_LIMIT;
  private static final int LOOK_AHEAD = 2 * FrameHeader.MAX_FRAME_LENGTH;
  private static final byte[] WAV_MARK = "RIFF".getBytes(UTF_8);
  private static final byte[] MSBC_MARK = {(byte) 0xAD, 0, 0};

  private final Path file;
  private final InputStream stream;
  private final byte[] buffer = new byte[BUFFER_SIZE];
  private final FrameDecoder decoder = new FrameDecoder();
  private @Nullable FrameHeader current;
  private int at;
  private int end;
  private boolean exhausted;
  private long skipped;

  SbcReader(Path file, InputStream stream) {
    this.file = file;
    this.stream = stream;
  }

  static SbcReader open(Path file) throws IOException {
    try {
      return new SbcReader(file, Files.newInputStream(file));
    } catch (IOException e) {
      throw SbcCommand.cannot("read", file, e);
    }
  }

  /** Moves to the first frame, or says why there is none. */
  FrameHeader first() throws IOException {
    FrameHeader header = seek(SEARCH_LIMIT);
    if (header != null) {
      return header;
    }
    String reason = "it is not SBC, or has no undamaged frame; give a file of raw SBC frames";
    if (skipped == 0) {
      reason = "it is empty";
    } else if (startsWith(WAV_MARK)) {
      reason = "it is a WAV file, not SBC; did you mean 'bt sbc encode'?";
    } else if (startsWith(MSBC_MARK)) {
      reason = "it is mSBC, the variant for speech, which is not supported";
    }
    throw SbcCommand.cannot("decode", file, reason);
  }

  /** Decodes the frame that was found last, and moves to the next, if there is one. */
  @Nullable FrameHeader decodeAndAdvance(FrameHeader header, short[] samples) throws IOException {
    decoder.decode(header, buffer, at, samples, 0);
    at += header.frameLength();
    return seek(Long.MAX_VALUE);
  }

  /** The bytes that were passed over on the way to this frame, or to the end. */
  long skipped() {
    return skipped;
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }

  private @Nullable FrameHeader seek(long limit) throws IOException {
    for (skipped = 0; skipped < limit && fill(); skipped++, at++) {
      FrameHeader header = FrameHeader.ofFrame(buffer, at, end, current);
      if (header != null && (header.equals(current) || isFollowedByFrame(header))) {
        current = header;
        return header;
      }
    }
    return null;
  }

  /** One in 256 false headers passes the CRC, so a new kind of frame needs a second witness. */
  private boolean isFollowedByFrame(FrameHeader header) {
    int next = at + header.frameLength();
    if (end - next < 2) {
      return skipped == 0;
    }
    return Arrays.equals(buffer, at, at + 2, buffer, next, next + 2)
        || FrameHeader.ofFrame(buffer, next, end, null) != null;
  }

  /** Brings two frames into view, or the rest of the file. False at its end. */
  private boolean fill() throws IOException {
    if (!exhausted && end - at < LOOK_AHEAD) {
      System.arraycopy(buffer, at, buffer, 0, end - at);
      end -= at;
      at = 0;
      try {
        end += stream.readNBytes(buffer, end, BUFFER_SIZE - end);
      } catch (IOException e) {
        throw SbcCommand.cannot("read", file, e);
      }
      exhausted = end < BUFFER_SIZE;
    }
    return at < end;
  }

  /** The search for the first frame ends before the file's start leaves the buffer. */
  private boolean startsWith(byte[] mark) {
    return end >= mark.length && Arrays.equals(buffer, 0, mark.length, mark, 0, mark.length);
  }
}
