package bt.chip.broadcom;

import bt.api.file.FileErrors;
import bt.api.io.ByteReader;
import bt.api.io.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** An {@code .hcd} file: HCI commands that write the chip's RAM, and one that launches it. */
record Patch(Path file, List<Command> commands) {
  /** More than a chip's RAM holds. */
  private static final int LARGEST = 2 << 20;

  private static final int VENDOR_GROUP = 0xFC00;
  private static final int LAUNCH_RAM = 0xFC4E;
  private static final int HEADER_SIZE = 3;

  record Command(int opcode, byte[] parameters) {}

  static Patch read(Path file) throws IOException {
    byte[] bytes = contentOf(file);
    if (bytes.length > LARGEST) {
      throw damaged(file, "it is larger than 2 MiB");
    }
    ByteReader in = ByteReader.littleEndian(bytes);
    List<Command> commands = new ArrayList<>();
    // Like Linux, pass over a tail that is too short for a command.
    while (in.remaining() >= HEADER_SIZE) {
      int offset = bytes.length - in.remaining();
      int opcode = in.u16();
      int length = in.u8();
      if (opcode < VENDOR_GROUP) {
        throw damaged(file, "there is no vendor command at byte " + offset);
      }
      if (length > in.remaining()) {
        throw damaged(file, "it ends inside the command at byte " + offset);
      }
      commands.add(new Command(opcode, in.bytes(length)));
    }
    if (commands.isEmpty() || commands.get(commands.size() - 1).opcode() != LAUNCH_RAM) {
      throw damaged(file, "it does not end with Launch RAM");
    }
    return new Patch(file, List.copyOf(commands));
  }

  private static byte[] contentOf(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(LARGEST + 1);
    } catch (IOException e) {
      throw FileErrors.cannot("read the firmware", Text.printable(file.toString()), e);
    }
  }

  private static IOException damaged(Path file, String cause) {
    return new IOException(
        Text.printable("the firmware " + file + " is damaged: " + cause + "; install it again"));
  }
}
