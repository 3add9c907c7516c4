package bt.itest.guards;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.SecurityLevel;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.api.profile.Channel;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import bt.itest.harness.Client;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** What applications on the phone offer to peers, and what has reached them. */
final class Offers {
  static final int OPEN_PSM = 0x80;
  static final int ENCRYPTED_PSM = 0x81;
  static final int LE_MTU = 1000;

  static final int OPEN_VALUE = 0xFFF1;
  static final int ENCRYPTED_VALUE = 0xFFF2;
  static final int FULL_KEY_VALUE = 0xFFF3;
  static final int SLOW_VALUE = 0xFFF4;

  /** The packets from credit based channels, and the values written, in hexadecimal. */
  final List<String> taken = new CopyOnWriteArrayList<>();

  /** Nobody reads them. */
  final List<SerialConnection> serialConnections = new CopyOnWriteArrayList<>();

  private volatile CompletableFuture<Void> ready = completedFuture(null);

  Offers(Node phone) {
    offerValues(phone);
    offerChannels(phone.service(Client.class));
    offerSerialPort(phone);
    phone.publish(Advertisement.class, () -> AdvertisingData.EMPTY);
  }

  /** Until {@link #resume}, the slow value is not read, and channels' packets are not taken. */
  void hold() {
    ready = new CompletableFuture<>();
  }

  void resume() {
    ready.complete(null);
  }

  void reset() {
    resume();
    taken.clear();
    serialConnections.clear();
  }

  private void offerValues(Node phone) {
    phone.publish(
        GattService.class,
        GattService.of(
            Uuids.of(0xFFF0),
            value(OPEN_VALUE, Access.OPEN),
            value(ENCRYPTED_VALUE, Access.ENCRYPTED),
            value(FULL_KEY_VALUE, new Access(SecurityLevel.ENCRYPTED, 16)),
            Characteristic.builder(Uuids.of(SLOW_VALUE))
                .readable(Access.OPEN, device -> ready.thenApply(unused -> new byte[] {0x51}))
                .build()));
  }

  private Characteristic value(int uuid, Access access) {
    return Characteristic.builder(Uuids.of(uuid))
        .readable(access, () -> new byte[] {0x42})
        .writable(access, value -> taken.add(Hex.of(value)))
        .build();
  }

  private void offerChannels(Client profile) {
    Channel.Acceptor reader =
        channel ->
            packet -> {
              taken.add(Hex.of(packet));
              ready.join();
            };
    profile.call(
        context -> {
          context.listenLe(OPEN_PSM, LE_MTU, SecurityLevel.OPEN, reader);
          return completedFuture(
              context.listenLe(ENCRYPTED_PSM, LE_MTU, SecurityLevel.ENCRYPTED, reader));
        });
  }

  private void offerSerialPort(Node phone) {
    CompletableFuture<Integer> listening = new CompletableFuture<>();
    phone.publish(
        SerialServer.class,
        new SerialServer() {
          @Override
          public String name() {
            return "Unread";
          }

          @Override
          public void accepted(SerialConnection connection) {
            serialConnections.add(connection);
          }

          @Override
          public void listening(int channel) {
            listening.complete(channel);
          }
        });
    assertThat(Await.result(listening)).isEqualTo(1);
  }
}
