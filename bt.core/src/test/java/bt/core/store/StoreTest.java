package bt.core.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Uuids;
import bt.core.device.Devices;
import bt.core.device.RemoteDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreTest {
  private static final Address CONTROLLER = Address.parse("0A:0B:0C:0D:0E:0F");
  private static final Address CAR = Address.parse("11:22:33:44:55:66");

  @TempDir Path root;
  private Store store;
  private Path file;

  @BeforeEach
  void open() {
    store = new Store(root, CONTROLLER, Runnable::run);
    file = root.resolve("0A-0B-0C-0D-0E-0F/11-22-33-44-55-66.properties");
  }

  /** What format 1 looks like. Every later release must read this. */
  @Test
  void readsFormatOne() throws IOException {
    write(
        """
        class=240404
        classic.key-type=5
        classic.key=000102030405060708090a0b0c0d0e0f
        le.address-type=public
        le.authenticated=true
        le.identity-key=101112131415161718191a1b1c1d1e1f
        le.key-size=16
        le.key.central=202122232425262728292a2b2c2d2e2f34120100000000000000
        le.key.peripheral=
        le.secure-connections=false
        name=我的车
        profile/gatt/value=01ff
        uuids=0000110b-0000-1000-8000-00805f9b34fb
        format=1
        """);
    RemoteDevice car = new Devices(store, device -> {}).find(CAR).orElseThrow();
    assertThat(car.snapshot().name()).hasValue("我的车");
    assertThat(car.snapshot().deviceClass()).isEqualTo(0x240404);
    assertThat(car.snapshot().uuids()).containsExactly(Uuids.of(0x110B));
    assertThat(car.snapshot().bonds()).containsExactly(Bearer.CLASSIC, Bearer.LE);
    assertThat(car.linkKey().orElseThrow().isAuthenticated()).isTrue();
    assertThat(car.leBond().orElseThrow().asCentral().orElseThrow().diversifier())
        .isEqualTo(0x1234);
    assertThat(car.leBond().orElseThrow().asPeripheral()).isEmpty();
    assertThat(car.document().getBytes("profile/gatt/value").orElseThrow())
        .containsExactly(1, 0xFF);
  }

  @Test
  void aDeviceReachesTheDiskOnlyWhenItIsKeptAndThenForItsOwnerAlone() throws IOException {
    Document document = store.newDevice(CAR);
    document.put("name", "Car").join();
    assertThat(file).doesNotExist();
    document.keep().join();
    assertThat(file).hasContent("name=Car\nchecksum=b86885e8\nformat=1\n");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file.getParent())))
        .isEqualTo("rwx------");
    document.erase().join();
    assertThat(file).doesNotExist();
  }

  @Test
  void aPeersNameStaysText() throws IOException {
    String name = " a\nformat=9\r#\\u0041\u2028\u0085=:";
    Document document = store.newDevice(CAR);
    document.put("name", name);
    document.keep().join();
    assertThat(RecordFile.read(file)).isEqualTo(Map.of("name", name));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "name=Car\nclassic.key=0001",
        "classic.key=zz\nclassic.key-type=4\nformat=1",
        "classic.key=00\nclassic.key-type=4\nformat=1",
        "name=\\u12\nformat=1",
        "name=Cas\nchecksum=b86885e8\nformat=1",
        "le.key-size=99\nformat=1"
      })
  void aDamagedFileIsSetAside(String content) throws IOException {
    write(content);
    assertThat(new Devices(store, device -> {}).all()).isEmpty();
    assertThat(file).doesNotExist();
    assertThat(file.resolveSibling(file.getFileName() + ".damaged-1")).hasContent(content);
  }

  @Test
  void aFileThatIsDamagedTwiceIsKeptTwice() throws IOException {
    for (String rot : List.of("first", "second")) {
      write(rot);
      new Devices(store, device -> {}).get(CAR).setAlias("Car").join();
    }

    assertThat(Path.of(file + ".damaged-1")).hasContent("first");
    assertThat(Path.of(file + ".damaged-2")).hasContent("second");
    assertThat(RecordFile.read(file)).isEqualTo(Map.of("alias", "Car"));
  }

  @Test
  void aLaterFormatIsRefusedAndLeftAlone() throws IOException {
    write("format=2\n");
    assertThatThrownBy(() -> new Devices(store, device -> {}))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll("11-22-33-44-55-66.properties", "later Bluedock");
    assertThat(file).hasContent("format=2\n");
  }

  @Test
  void aFailedWriteKeepsTheOldFileAndIsTriedAgain() throws IOException {
    Document document = store.newDevice(CAR);
    document.keep().join();
    Path obstacle =
        Files.createDirectories(file.resolveSibling(file.getFileName() + ".new").resolve("inside"));
    assertThat(document.put("name", "Car")).isCompletedExceptionally();
    assertThat(file).hasContent("checksum=00000000\nformat=1\n");
    Files.delete(obstacle);
    document.sync().join();
    assertThat(file).hasContent("name=Car\nchecksum=b86885e8\nformat=1\n");
  }

  private void write(String content) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, content);
  }
}
