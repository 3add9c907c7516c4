package bt.core.device;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.adapter.BondState;
import bt.core.store.Store;
import bt.hci.packet.LeAddress;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredBondsTest {
  private static final Address CAR = Address.parse("11:22:33:44:55:66");
  private static final LinkKey KEY = new LinkKey(new byte[16], 4);

  @TempDir Path folder;
  private final Queue<Runnable> disk = new ArrayDeque<>();

  @Test
  void aBondIsReportedOnlyOnceItIsOnDisk() throws IOException {
    RemoteDevice car = open(folder).get(CAR);
    CompletableFuture<Void> written = car.bond(KEY);
    assertThat(written).isNotDone();
    assertThat(car.snapshot().bondState()).isEqualTo(BondState.NONE);

    runDisk();
    car.setPairing(false);
    assertThat(written).isCompleted();
    assertThat(car.snapshot().bondState()).isEqualTo(BondState.BONDED);
  }

  @Test
  void aKeyThatTheDiskRefusesIsNoBondUntilALaterTrySucceeds() throws IOException {
    Devices devices = open(folder);
    Path obstacle = obstruct("11-22-33-44-55-66");
    CompletableFuture<Void> written = devices.get(CAR).bond(KEY);
    runDisk();
    devices.get(CAR).setPairing(false);
    assertThat(written).isCompletedExceptionally();
    assertThat(devices.get(CAR).snapshot().bondState()).isEqualTo(BondState.NONE);

    Files.delete(obstacle);
    devices.retryWrites();
    runDisk();
    assertThat(open(folder).get(CAR).snapshot().bondState()).isEqualTo(BondState.BONDED);
  }

  @Test
  void anIdentityThatCouldNotBeWrittenIsOnDiskBeforeABondIsReported() throws IOException {
    Devices devices = open(folder);
    Path obstacle = obstruct("adapter");
    devices.adapterValues().put("le.identity-key", "00");
    runDisk();
    Files.delete(obstacle);

    CompletableFuture<Boolean> there =
        devices
            .get(CAR)
            .bond(KEY)
            .thenApply(unused -> Files.exists(folder.resolve("adapter.properties")));
    runDisk();
    assertThat(there).isCompletedWithValue(true);
  }

  @Test
  void unpairingErasesADraftThatACrashLeft() throws IOException {
    Files.writeString(folder.resolve("11-22-33-44-55-66.properties.new"), "classic.key=00");
    open(folder).get(CAR).forget();
    runDisk();
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void anAliasGivenUnderAPrivateAddressLeavesNoSecondDevice() throws IOException {
    Address hidden = Address.parse("41:00:00:00:00:01");
    Devices devices = open(folder);
    devices.get(hidden).setAlias("Mine");
    runDisk();
    devices.identify(hidden, new LeAddress(CAR, false));
    runDisk();

    assertThat(open(folder).all()).extracting(RemoteDevice::address).containsExactly(CAR);
    assertThat(open(folder).get(CAR).snapshot().alias()).hasValue("Mine");
  }

  /** Allocation stands for work, as it is the same on a busy machine. */
  @Test
  void tenTimesTheBondsCostTenTimesAsMuchToReadAndNoMoreToAddTo() throws Exception {
    Path few = storeOf(100);
    Path many = storeOf(1000);
    assertThat(open(many).all()).hasSize(1000);
    assertThat(allocatedBy(() -> open(many))).isLessThan(15 * allocatedBy(() -> open(few)));

    costOfABond(few);
    assertThat(costOfABond(many)).isLessThan(2 * costOfABond(few));
  }

  private long costOfABond(Path store) throws Exception {
    Devices devices = open(store);
    return allocatedBy(
        () -> {
          CompletableFuture<Void> written = devices.get(CAR).bond(KEY);
          runDisk();
          return written.join();
        });
  }

  private Path storeOf(int bonds) throws IOException {
    Path store = Files.createDirectory(folder.resolve("of" + bonds));
    for (int number = 1; number <= bonds; number++) {
      Files.writeString(
          store.resolve(new Address(number).toString().replace(':', '-') + ".properties"),
          "classic.key-type=4\nclassic.key=%032x\nformat=1\n".formatted(number));
    }
    return store;
  }

  private static long allocatedBy(Callable<?> work) throws Exception {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    work.call();
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  /** A folder with something in it, where the file's draft belongs. */
  private Path obstruct(String name) throws IOException {
    return Files.createDirectories(folder.resolve(name + ".properties.new/inside"));
  }

  private Devices open(Path store) throws IOException {
    return new Devices(new Store(store, disk::add), device -> {});
  }

  private void runDisk() {
    while (!disk.isEmpty()) {
      disk.remove().run();
    }
  }
}
