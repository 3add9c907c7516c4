package bt.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The client's standard output as bytes, which cannot steer it if it is a terminal. */
final class RemoteOutput extends OutputStream {
  private static final Pattern WITHIN_A_LINE = Pattern.compile("[^\t\n]+");

  private final Consumer<byte[]> client;
  private final boolean terminal;
  private final CharsetDecoder decoder =
      UTF_8.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);

  /** The start of a character whose end has not been written yet. */
  private ByteBuffer unfinished = ByteBuffer.allocate(0);

  private boolean afterReturn;

  RemoteOutput(Consumer<byte[]> client, boolean terminal) {
    this.client = client;
    this.terminal = terminal;
  }

  @Override
  public void write(int value) {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    byte[] piece = Arrays.copyOfRange(bytes, offset, offset + length);
    client.accept(terminal ? harmless(decode(piece)).getBytes(UTF_8) : piece);
  }

  private String decode(byte[] piece) {
    unfinished =
        ByteBuffer.allocate(unfinished.remaining() + piece.length)
            .put(unfinished)
            .put(piece)
            .flip();
    CharBuffer text = CharBuffer.allocate(unfinished.remaining());
    decoder.decode(unfinished, text, false);
    return text.flip().toString();
  }

  /** A carriage return could overwrite what is shown, so it ends the line instead. */
  private String harmless(String text) {
    if (text.isEmpty()) {
      return text;
    }
    String fresh = afterReturn && text.startsWith("\n") ? text.substring(1) : text;
    afterReturn = text.endsWith("\r");
    return WITHIN_A_LINE
        .matcher(fresh.replaceAll("\r\n?", "\n"))
        .replaceAll(part -> Matcher.quoteReplacement(Text.printable(part.group())));
  }
}
