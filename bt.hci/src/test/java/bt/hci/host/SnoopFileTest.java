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
  void saysWhenItCannotWrite() {
    SnoopFile capture = SnoopFile.start(folder.resolve("missing/a.btsnoop"));
    assertThatThrownBy(() -> Await.result(capture.finished()))
        .hasCauseInstanceOf(NoSuchFileException.class);
  }
}
