package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import bt.hci.transport.HciPacket;
import bt.radio.air.hci.Opcode;
import bt.testkit.Hex;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest extends TwoHosts {
  @ParameterizedTest
  @CsvSource({
    "0xFC01, '', 01",
    "0x0C1A, '', 12",
    "0x0C1A, 0200, 12",
    "0x0C1A, 04, 12",
    "0x0C18, 0000, 12",
    "0x0C3A, 02 338b9e, 12",
    "0x0402, '', 0c",
    "0x0809, 4200, 02 4200 00",
    "0x1001, '', 00 0d 0000 0d ffff 0000",
    "0x1005, '', 00 fd03 00 0800 0000",
    "0x1009, '', 00 01000000bd02",
    "0x0C17, '', 00 0020",
    "0x1004, 02, 00 02 02 0001000000000000",
    "0x2002, '', 00 fb00 10",
    "0x2003, '', 00 2f51000000000000"
  })
  void answers(int opcode, String parameters, String results) {
    a.complete(opcode, parameters, results);
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic-only", "le-only", "no-ssp", "legacy-advertising", "no-address"})
  void theMaskListsExactlyTheCommandsThatAreKnown(String model) {
    Host host = host(3, model);
    BitSet mask = BitSet.valueOf(Hex.bytes(host.complete(0x1002, "", "00" + "xx".repeat(64))));
    for (Opcode opcode : Opcode.values()) {
      if (opcode != Opcode.READ_LOCAL_COMMANDS) {
        host.send(opcode.code, "z255");
        boolean unknown = host.drain().get(0).toString().matches("EVENT 0e0401....01");
        assertThat(mask.get(opcode.maskBit)).as(opcode.name()).isNotEqualTo(unknown);
      }
    }
  }

  @Test
  void modelsLackWhatTheySay() {
    host(3, "le-only").complete(0x1003, "", "00 00000000 60 000000");
    host(4, "le-only").complete(0x0C1A, "02", "01");
    host(5, "classic-only").complete(0x2002, "", "01");
    host(6, "no-ssp").complete(0x1003, "", "00 af000076 80010080");
    host(10, "no-ssp").complete(0x1004, "01", "00 01 01 z8");
    host(7, "legacy-advertising").complete(0x203B, "", "01");
    host(8, "no-address").complete(0x1009, "", "00 z6");
    host(9, "no-address").complete(0x200A, "01", "12");
  }

  @Test
  void hostFeaturesFollowWhatTheHostEnables() {
    a.complete(0x1004, "01", "00 01 02 z8");
    a.ok(0x0C56, "01");
    a.ok(0x0C6D, "0100");
    a.ok(0x0C7A, "01");
    a.complete(0x1004, "01", "00 01 02 0b z7");
    a.ok(0x0C03, "");
    a.complete(0x1004, "01", "00 01 02 z8");
  }

  @Test
  void aCommandWithoutACreditIsRefused() {
    a.send(0x0C1A, "02");
    a.send(0x0C1A, "03");
    a.event(0x0E, "01 1a0c 00");
    a.event(0x0E, "01 1a0c 0c");
    a.complete(0x0C19, "", "00 02");
  }

  @Test
  void maskedEventsAreNotSent() {
    a.ok(0x0C01, "feffffffffffff3f");
    a.status(0x0401, "338b9e 01 00", 0);
    pass(1280);
    a.silent();
  }

  @Test
  void aPacketWithAWrongHeaderIsAHardwareError() {
    a.chip.receive(new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c 01")));
    a.event(0x10, "00");
  }

  @Test
  void randomCommandsEachGetOneReplyAndLeaveNothingBehind() {
    Random random = new Random(7);
    Opcode[] opcodes = Opcode.values();
    for (int round = 0; round < 100; round++) {
      connect();
      for (int i = 0; i < 300; i++) {
        Host host = random.nextBoolean() ? a : b;
        Opcode opcode = opcodes[random.nextInt(opcodes.length)];
        host.send(opcode.code, plausibleParameters(opcode, host, random));
        long replies =
            host.drain().stream()
                .filter(packet -> packet.toString().matches("EVENT 0[ef].*"))
                .count();
        assertThat(replies).isBetween(Opcode.needsNoCredit(opcode.code) ? 0L : 1L, 1L);
        pass(random.nextInt(50));
        a.drain();
        b.drain();
      }
      a.chip.unplug();
      b.chip.unplug();
      assertThat(clock.pending()).isZero();
      a = host(1);
      b = host(2);
      introduce(a, b);
    }
  }

  private static String plausibleParameters(Opcode opcode, Host host, Random random) {
    int digits = 2 * (opcode.parameterSize < 0 ? random.nextInt(12) : opcode.parameterSize);
    StringBuilder text =
        new StringBuilder(List.of("", host.handle, host.peer).get(random.nextInt(3)));
    while (text.length() < digits) {
      text.append("%02x".formatted(random.nextInt(random.nextInt(4) == 0 ? 256 : 2)));
    }
    return text.substring(0, digits);
  }
}
