package bt.core.adapter.power;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.PowerRecord;
import bt.core.adapter.context.Users;
import bt.core.device.Devices;
import bt.core.device.LinkKey;
import bt.core.device.Quirks;
import bt.core.device.RemoteDevice;
import bt.core.le.OwnIdentity;
import bt.core.store.Store;
import bt.fuzz.FuzzTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The first byte picks one of the core's files, and the rest is its content. A file is used,
 * refused as a later release's, or kept aside; what is used can be written and read again.
 */
class StoreFuzzTest extends FuzzTarget {
  private static final Address CAR = Address.parse("11:22:33:44:55:66");
  private static final List<String> NAMES =
      List.of(
          "11-22-33-44-55-66.properties",
          "adapter.properties",
          "manager.properties",
          "quirks.conf");

  /** In memory where that can be had, as each write is synced. */
  private static final Path SCRATCH =
      Stream.of("/dev/shm", System.getProperty("java.io.tmpdir"))
          .map(Path::of)
          .filter(Files::isWritable)
          .findFirst()
          .orElseThrow();

  private static final java.util.logging.Logger LOG = java.util.logging.Logger.getLogger("bt.core");

  @Override
  protected List<byte[]> seeds() {
    return List.of(
        seed(
            0,
            """
            alias=\\ Van \\u00e9
            class=240404
            classic.key-type=5
            classic.key=000102030405060708090a0b0c0d0e0f
            last-seen=1700000000000
            name=我的车
            policies=*\\=ALLOWED,spp\\=FORBIDDEN
            uuids=0000110b-0000-1000-8000-00805f9b34fb
            format=1
            """),
        seed(
            0,
            """
            le.address-type=random
            le.authenticated=true
            le.identity-key=101112131415161718191a1b1c1d1e1f
            le.key-size=16
            le.key.central=202122232425262728292a2b2c2d2e2f34120100000000000000
            le.key.peripheral=
            le.secure-connections=false
            profile/gatt/value=01ff
            format=1
            """),
        seed(0, "checksum=00000000\nformat=1\n"),
        seed(
            1,
            """
            le.identity-key=101112131415161718191a1b1c1d1e1f
            le.static-address=C1\\:22\\:33\\:44\\:55\\:66
            spare-address=02\\:22\\:33\\:44\\:55\\:66
            format=1
            """),
        seed(
            2,
            """
            log.crashes=1\\t2026-01-02T03\\:04\\:05Z\\tCRASH\\tthe process\\tit ended
            log.power=2\\t2026-01-02T03\\:04\\:06Z\\tON\\tann\\tday\\n3\\t2026-01-02T04\\:00\\:00Z\\tOFF\\tbob\\tnight
            running=true
            user=guest
            wanted=false
            format=1
            """),
        seed(3, "format = 1\n; mine\naddress 11:22 = a, b # why\nname \"我的 car\" = 'avrcp-1.3'\n"));
  }

  @Override
  protected void feed(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    int kind = input[0] & 3;
    byte[] content = Arrays.copyOfRange(input, 1, input.length);
    Path folder = Files.createTempDirectory(SCRATCH, "bt-fuzz");
    Path file = Files.write(folder.resolve(NAMES.get(kind)), content);
    LOG.setLevel(java.util.logging.Level.OFF);
    try {
      switch (kind) {
        case 0, 1 -> useDevices(folder, file, content);
        case 2 -> useManager(folder, file, content);
        default -> Quirks.load(file).has(devices(folder).get(CAR).snapshot(), "a");
      }
    } finally {
      LOG.setLevel(null);
      try (Stream<Path> files = Files.list(folder)) {
        for (Path each : files.toList()) {
          Files.delete(each);
        }
      }
      Files.delete(folder);
    }
  }

  private static void useDevices(Path folder, Path file, byte[] content) throws IOException {
    Devices devices;
    try {
      devices = devices(folder);
    } catch (IOException refused) {
      assertThat(refused).hasMessageContaining("from a later Bluedock");
      requireKept(file, content);
      return;
    }
    requireKept(file, content);
    OwnIdentity own = identityIn(devices);
    RemoteDevice car = devices.get(CAR);
    car.setPolicy("spp", ConnectionPolicy.FORBIDDEN).join();
    car.bond(new LinkKey(new byte[16], 4)).join();

    Devices again = devices(folder);
    assertThat(again.get(CAR).document().values()).isEqualTo(car.document().values());
    assertThat(again.get(CAR).snapshot()).isEqualTo(car.snapshot());
    assertThat(identityIn(again).address()).isEqualTo(own.address());
    assertThat(identityIn(again).key()).hasSize(16).isEqualTo(own.key());
  }

  private static void useManager(Path folder, Path file, byte[] content) throws IOException {
    ManagerFile manager = new ManagerFile(folder, Runnable::run);
    requireKept(file, content);
    assertThat(Users.isName(manager.user())).isTrue();
    manager.add(PowerRecord.Kind.ON, "who", new String(content, UTF_8));
    if (manager.obstacle().isPresent()) {
      assertThat(manager.setWanted(true)).isCompletedExceptionally();
      requireKept(file, content);
      return;
    }
    manager.setWanted(true).join();

    ManagerFile again = new ManagerFile(folder, Runnable::run);
    assertThat(again.wanted()).hasValue(true);
    assertThat(again.log()).isNotEmpty().isEqualTo(manager.log());
  }

  private static void requireKept(Path file, byte[] content) throws IOException {
    Path place = Files.exists(file) ? file : Path.of(file + ".damaged-1");
    assertThat(Files.readAllBytes(place)).isEqualTo(content);
  }

  private static OwnIdentity identityIn(Devices devices) {
    OwnIdentity.spareAddress(devices.adapterValues()).join();
    return OwnIdentity.load(devices.adapterValues(), new Address(0), new Address(0));
  }

  private static Devices devices(Path folder) throws IOException {
    return new Devices(new Store(folder, Runnable::run), device -> {});
  }

  private static byte[] seed(int kind, String content) {
    return ((char) kind + content).getBytes(UTF_8);
  }
}
