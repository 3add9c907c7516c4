package bt.hci.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.hci.transport.HciPacket;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SnoopFileTest {
  @TempDir Path folder;

  @Test
  void writesBtsnoopForItsOwnerAlone() throws IOException {
    Path file =
        Files.writeString(folder.resolve("a.btsnoop"), "an older and longer file".repeat(20));
    SnoopFile capture = SnoopFile.start(file);
    capture.add(new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c00")), false);
    capture.add(new HciPacket(HciPacket.Type.ACL, Hex.bytes("01200000")), true);
    capture.close();
    Await.result(capture.finished());
    String time = "00e.{13}";
    assertThat(Hex.of(Files.readAllBytes(file)))
        .matches(
            ("6274736e6f6f7000 00000001 000003ea"
                    + "00000004 00000004 00000002 00000000"
                    + time
                    + "01030c00"
                    + "00000005 00000005 00000001 00000000"
                    + time
                    + "0201200000")
                .replace(" ", ""));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void rotatesIntoWholeFilesAndKeepsOneOldOne() throws IOException {
    Path file = folder.resolve("a.btsnoop");
    SnoopFile capture = SnoopFile.start(file);
    int header = 16;
    int record = 24 + 4;
    capture.rotateAt(header + 3 * record);
    for (int number = 1; number <= 8; number++) {
      capture.add(
          new HciPacket(HciPacket.Type.COMMAND, new byte[] {(byte) number, 0x0c, 0}), false);
    }
    capture.close();
    Await.result(capture.finished());
    assertThat(Hex.of(Files.readAllBytes(folder.resolve("a.btsnoop.1"))))
        .matches("6274736e.{24}.{48}01040c00.{48}01050c00.{48}01060c00");
    assertThat(Hex.of(Files.readAllBytes(file))).matches("6274736e.{24}.{48}01070c00.{48}01080c00");
    assertThat(folder.resolve("a.btsnoop.2")).doesNotExist();
  }

  @Test
  void saysWhenItCannotWrite() {
    SnoopFile capture = SnoopFile.start(folder.resolve("missing/a.btsnoop"));
    assertThatThrownBy(() -> Await.result(capture.finished()))
        .hasCauseInstanceOf(NoSuchFileException.class);
  }
}
