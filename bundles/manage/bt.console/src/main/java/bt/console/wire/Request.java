package bt.console.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;

/**
 * What a client asks for. On the wire: the protocol's version, a byte of flags, then the folder and
 * the arguments in UTF-8 with NULs between them.
 *
 * @param folder the user's working folder
 */
public record Request(
    List<String> arguments,
    String folder,
    boolean inputIsTerminal,
    boolean outputIsTerminal,
    boolean errorIsTerminal) {
  private static final int VERSION = 1;
  private static final int INPUT_IS_TERMINAL = 1;
  private static final int ERROR_IS_TERMINAL = 2;
  private static final int OUTPUT_IS_TERMINAL = 4;

  public Frame toFrame() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(VERSION);
    bytes.write(
        (inputIsTerminal ? INPUT_IS_TERMINAL : 0)
            | (outputIsTerminal ? OUTPUT_IS_TERMINAL : 0)
            | (errorIsTerminal ? ERROR_IS_TERMINAL : 0));
    bytes.writeBytes(folder.getBytes(UTF_8));
    for (String argument : arguments) {
      bytes.write(0);
      bytes.writeBytes(argument.getBytes(UTF_8));
    }
    if (bytes.size() > Frame.MAX_DATA) {
      throw new IOException(
          "the arguments are longer than " + Frame.MAX_DATA / 1024 + " KiB; give fewer at a time");
    }
    return new Frame(Frame.Kind.REQUEST, bytes.toByteArray());
  }

  public static Request from(Frame frame) throws IOException {
    byte[] data = frame.data();
    if (frame.kind() != Frame.Kind.REQUEST || data.length < 2) {
      throw new IOException("the first frame is not a request");
    }
    if (data[0] != VERSION) {
      throw new IOException(
          "the running stack speaks control protocol %d and this bt speaks %d; restart the stack"
              .formatted(VERSION, data[0]));
    }
    List<String> words = List.of(new String(data, 2, data.length - 2, UTF_8).split("\0", -1));
    return new Request(
        words.subList(1, words.size()),
        words.get(0),
        (data[1] & INPUT_IS_TERMINAL) != 0,
        (data[1] & OUTPUT_IS_TERMINAL) != 0,
        (data[1] & ERROR_IS_TERMINAL) != 0);
  }
}
