package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FlowControlTest extends TwoHosts {
  @Test
  void dataIsCutToTheReceiversSize() {
    b.ok(0x0C33, "0300 00 0800 0000");
    connect();
    a.sendData(0b00, "0102030405");
    b.data(0b10, "010203");
    b.data(0b01, "0405");
    a.event(0x13, "01 H 0100");
  }

  @Test
  void anOverlongPacketIsLost() {
    connect();
    a.sendData(0b10, "z1022");
    a.event(0x1A, "01");
  }

  @Test
  void aNinthPacketWithoutACreditIsLost() {
    connect();
    for (int i = 0; i < 9; i++) {
      a.sendData(0b10, "0" + i);
    }
    for (int i = 0; i < 8; i++) {
      b.data(0b10, "0" + i);
      a.event(0x13, "01 H 0100");
    }
    a.event(0x1A, "01");
  }

  @Test
  void hostFlowControlHoldsDataAtTheSender() {
    b.ok(0x0C33, "fd03 00 0100 0000");
    b.ok(0x0C31, "01");
    connect();
    a.sendData(0b10, "01");
    a.sendData(0b10, "02");
    b.data(0b10, "01");
    a.event(0x13, "01 H 0100");
    nothingElseWasSaid();
    b.send(0x0C35, "01 H 0100");
    b.data(0b10, "02");
    a.event(0x13, "01 H 0100");
  }

  @Test
  void dataThatWaitedOnALostLinkFreesItsBuffers() {
    b.ok(0x0C33, "fd03 00 0100 0000");
    b.ok(0x0C31, "01");
    connect();
    for (int i = 0; i < 8; i++) {
      a.sendData(0b10, "01");
    }
    b.data(0b10, "01");
    a.event(0x13, "01 H 0100");
    b.ok(0x0C03, "");
    a.event(0x05, "00 H 08");
    connect();
    for (int i = 0; i < 8; i++) {
      a.sendData(0b10, "02");
    }
    assertThat(b.drain()).hasSize(8);
    assertThat(a.drain()).hasSize(8);
  }

  @Test
  void aSlowHostHoldsUpOnlyItsOwnLinkAndLosesNothing() {
    connect();
    Host slow = b;
    String slowHandle = a.handle;
    int sent = 0;
    do {
      a.sendData(0b10, "%02x".formatted(sent++));
    } while (!a.drain().isEmpty());
    assertThat(slow.backlog()).isEqualTo(64);

    b = host(3);
    introduce(a, b);
    connect();
    a.sendData(0b10, "ff");
    b.data(0b10, "ff");
    a.event(0x13, "01 H 0100");

    for (int i = 0; i < sent; i++) {
      slow.data(0b10, "%02x".formatted(i));
    }
    a.event(0x13, "01" + slowHandle + "0100");
  }
}
