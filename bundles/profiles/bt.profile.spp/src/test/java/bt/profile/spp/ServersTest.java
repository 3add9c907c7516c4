package bt.profile.spp;

import static bt.api.sdp.DataElement.sequence;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.Uuids;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import org.junit.jupiter.api.Test;

class ServersTest extends OnTheWire {
  @Test
  void aRecordIsServedForAsLongAsItsServerIsPublished() {
    assertThat(stack.records()).isEmpty();
    Registration offer = stack.addService(SerialServer.class, new Server("Port", 9));
    ServiceRecord record = stack.records().get(0);
    assertThat(record.serviceClasses()).containsExactly(Uuids.of(0x1101));
    assertThat(record.profileVersion(Uuids.of(0x1101))).hasValue(0x0102);
    assertThat(record.get(ServiceRecord.PROTOCOLS))
        .hasValue(
            sequence(
                sequence(DataElement.uuid(0x0100)),
                sequence(DataElement.uuid(0x0003), DataElement.u8(9))));
    offer.close();
    assertThat(stack.records()).isEmpty();
  }

  @Test
  void aServerWhoseChannelIsTakenIsToldAndGetsItLater() {
    Registration offer = stack.addService(SerialServer.class, server);
    Server second = new Server("Second", 1);
    Server wrong = new Server("Wrong", 0);
    stack.addService(SerialServer.class, second);
    stack.addService(SerialServer.class, wrong);
    offer.close();
    assertThat(second.told)
        .containsExactly("cannot serve 'Second': channel 1 is taken; choose another", "channel 1");
    assertThat(wrong.told).containsExactly("cannot serve 'Wrong': channels are 1 to 30, not 0");
  }

  @Test
  void aServerThatThrowsLosesOnlyItsConnection() {
    stack.addService(SerialServer.class, new Server(null));
    stack.addService(
        SerialServer.class,
        new Server("Broken") {
          @Override
          public void accepted(SerialConnection connection) {
            throw new IllegalStateException("broken");
          }
        });
    peerStarts();
    exchange(OPEN_1, OPENED_1, "01 ef 09 e3 05 0b 8d aa", "09 53 01 d9");
    assertThat(server.told).containsExactly("channel 2");
  }
}
