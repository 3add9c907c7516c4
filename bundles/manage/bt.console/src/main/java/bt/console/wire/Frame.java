package bt.console.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;

/**
 * One message: a kind in one byte, a big-endian length in four, and that many bytes. This layout,
 * {@code ERROR}, {@code EXIT} and the version at the head of a request are the same in all versions
 * of the protocol, so that a mismatch can be explained.
 */
public record Frame(Kind kind, byte[] data) {
  /** The most data in a frame. */
  public static final int MAX_DATA = 256 * 1024;

  /** What a frame says. */
  public enum Kind {
    /** The client's first frame: a {@link Request}. */
    REQUEST('Q'),
    /** From the client, once for each {@code READ}: standard input, or nothing at its end. */
    INPUT('I'),
    /** From the client: the user wants the command to end. */
    INTERRUPT('C'),
    /** Bytes for standard output. */
    OUTPUT('O'),
    /** Bytes for standard error. */
    ERROR('E'),
    /** The text of the progress line, or the lines of a live table. */
    PROGRESS('P'),
    /** The command waits for input. The client reads none unasked: it may be a script's. */
    READ('R'),
    /** The last frame: the command needs no stack, so the client is to run it. */
    STANDALONE('S'),
    /** The last frame: the exit status, in one byte. */
    EXIT('X');

    final byte code;

    Kind(char code) {
      this.code = (byte) code;
    }

    static Kind of(byte code) throws IOException {
      for (Kind kind : values()) {
        if (kind.code == code) {
          return kind;
        }
      }
      throw new IOException("unknown kind of frame " + code);
    }
  }

  public static Frame of(Kind kind) {
    return new Frame(kind, new byte[0]);
  }

  public static Frame of(Kind kind, String text) {
    return new Frame(kind, text.getBytes(UTF_8));
  }

  public static Frame exit(int status) {
    return new Frame(Kind.EXIT, new byte[] {(byte) status});
  }

  public String text() {
    return new String(data, UTF_8);
  }
}
