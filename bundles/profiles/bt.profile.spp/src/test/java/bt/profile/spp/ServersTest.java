package bt.profile.spp;

import static bt.api.sdp.DataElement.sequence;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.Uuids;
import bt.api.profile.Endpoint;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import bt.testkit.FakeChannel;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ServersTest extends OverRfcomm {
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
    stack.addService(SerialServer.class, server);
    assertThat(peerOpens(1).isOpen()).isFalse();
    assertThat(server.told).containsExactly("channel 2");
  }

  @Test
  void aChannelThatAnotherProfileGivesUpIsFound() {
    Registration theirs = context.listen(Endpoint.rfcomm(1), channel -> packet -> {});
    Server fixed = new Server("Fixed", 1);
    stack.addService(SerialServer.class, fixed);
    stack.addService(SerialServer.class, server);
    assertThat(server.told).containsExactly("channel 2");
    stack.advance(Duration.ofSeconds(5));
    theirs.close();
    stack.advance(Duration.ofSeconds(5));
    assertThat(fixed.told).hasSize(2).endsWith("channel 1");
  }

  @Test
  void thoseThatNeedACertainChannelChooseFirst() {
    Server fixed = new Server("Fixed", 1);
    stack.run(
        () -> {
          stack.addService(SerialServer.class, server);
          stack.addService(SerialServer.class, fixed);
        });
    assertThat(fixed.told).containsExactly("channel 1");
    assertThat(server.told).containsExactly("channel 2");
  }

  @Test
  void aServerThatBlocksAsItIsAskedIsServedWhenItReturns() {
    Server slow = new Server("Slow");
    Registration block = stack.block(slow);
    stack.addService(SerialServer.class, slow);
    stack.addService(SerialServer.class, server);
    assertThat(server.told).containsExactly("channel 1");
    stack.advance(Duration.ofSeconds(1));
    block.close();
    assertThat(slow.told).containsExactly("channel 2");
  }

  @Test
  void aServerThatBlocksAsItAcceptsHarmsNoOtherAndKeepsItsChannel() {
    Server slow = new Server("Slow");
    stack.addService(SerialServer.class, slow);
    stack.addService(SerialServer.class, server);
    Registration block = stack.block(slow);
    FakeChannel first = peerOpens(1);
    stack.advance(Duration.ofSeconds(1));
    assertThat(peerOpens(1).abortedWith()).isPresent();
    peerOpens(2);
    assertThat(server.connections).hasSize(1);

    stack.swap(new SppProfile());
    assertThat(stack.records()).hasSize(2);
    block.close();
    assertThat(first.isOpen()).isTrue();
    assertThat(slow.connections).hasSize(1);
    assertThat(slow.told).containsExactly("channel 1", "channel 1");
  }

  @Test
  void serversKeepTheirChannels() {
    Registration first = stack.addService(SerialServer.class, new Server("First"));
    stack.addService(SerialServer.class, server);
    first.close();
    List<ServiceRecord> before = stack.records();
    stack.swap(new SppProfile());
    assertThat(stack.records()).isEqualTo(before);
    assertThat(server.told).containsExactly("channel 2", "channel 2");
  }
}
