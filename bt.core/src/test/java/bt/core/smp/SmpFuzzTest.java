package bt.core.smp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.adapter.BondState;
import bt.api.file.Folders;
import bt.core.bench.Bench;
import bt.core.device.LeBond;
import bt.core.link.SecurityProperties;
import bt.fuzz.FuzzTarget;
import bt.fuzz.LoggedFaults;
import bt.fuzz.Packets;
import bt.testkit.Hex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The Security Manager in both roles, on LE and on Classic. An input's first packet sets the scene.
 * Each later one goes to the stack as it is, unless its first byte is from 0x80 to 0x8B: those
 * stand for a right proof, or for what the controller, the user, a profile or the clock does.
 */
class SmpFuzzTest extends FuzzTarget {
  private static final int CENTRAL = 0x01;
  private static final int WINDOW_OPEN = 0x02;
  private static final int PRIVATE_ADDRESS = 0x04;
  private static final int CLASSIC = 0x08;
  private static final int BONDED = 0x10;
  private static final int AUTHENTICATED_BOND = 0x20;
  private static final int SLOW_USER = 0x40;

  private static final String RANDOM = "04" + Hex.of(Peer.NONCE);
  private static final String LONG_TERM_KEY = "06" + Peer.LTK + ",07 3412 0102030405060708";
  private static final String IDENTITY = "08" + Peer.IRK + ",09 00" + Bench.PEER_HEX;

  private final EcdhKey keyPair = EcdhKey.generate();
  private final Path home = Files.createTempDirectory("smp-fuzz");

  SmpFuzzTest() throws GeneralSecurityException, IOException {
    home.toFile().deleteOnExit();
  }

  private static List<byte[]> pairings() {
    List<byte[]> inputs = new ArrayList<>();
    for (boolean central : new boolean[] {true, false}) {
      String scene = central ? "07" : "06";
      String begin = central ? ",8800,02" : ",01";
      String encrypt = central ? ",850001," : ",84" + Rig.NO_RAND_OR_EDIV + ",850001,";
      String legacyEnd = RANDOM + encrypt + LONG_TERM_KEY + "," + IDENTITY;
      String oneRound = (central ? ",81,8000," : ",81,") + RANDOM + ",8200" + encrypt + IDENTITY;
      inputs.add(script(scene + "03" + begin + Peer.LEGACY + ",8000," + legacyEnd));
      inputs.add(script(scene + "00" + begin + "02 00 05 10 03 03,8001," + legacyEnd));
      inputs.add(script(scene + "03" + begin + "03 00 29 10 0b 0b" + oneRound));
      inputs.add(script(scene + "01" + begin + "01 00 2d 10 0b 0b" + oneRound));
      inputs.add(
          script(scene + "02" + begin + "00 00 0d 10 03 03,81,8314,8201" + encrypt + IDENTITY));
    }
    inputs.add(script("0803,01 00 00 20 10 03 03," + IDENTITY));
    inputs.add(script("2903,02 00 00 20 10 03 03," + IDENTITY));
    return inputs;
  }

  @Override
  protected List<byte[]> seeds() {
    return Stream.concat(
            pairings().stream(),
            Stream.of(
                    "1101,850001,0b09,8600,0b0d,8801,8702,0508,8b13,850600",
                    "3004,8801,84" + Rig.NO_RAND_OR_EDIV + ",850001,01" + Peer.SECURE + ",8b3d",
                    "4204,01" + Peer.LEGACY + ",0e00,8a01,8000,04" + Peer.LTK + ",8900,871f")
                .map(SmpFuzzTest::script))
        .toList();
  }

  @Test
  void theSeedsReachABond() throws IOException {
    for (byte[] input : pairings()) {
      assertThat(play(input).bench.peer().leBond()).as(Hex.of(input)).isPresent();
    }
  }

  @Override
  protected void feed(byte[] input) throws IOException {
    play(input);
  }

  private Rig play(byte[] input) throws IOException {
    List<byte[]> packets = Packets.split(input);
    Rig rig = new Rig(home, () -> new PairingRandom(new Random(1), () -> keyPair));
    try {
      LoggedFaults.failOnAny(
          () -> {
            Scene scene = new Scene(rig, Arrays.copyOf(packets.get(0), 2));
            packets.stream().skip(1).limit(64).forEach(scene::step);
            scene.end();
          });
    } finally {
      Folders.delete(home);
    }
    return rig;
  }

  private static byte[] script(String packets) {
    return Packets.hex(packets.split(",", -1));
  }

  private static final class Scene {
    private final Rig rig;
    private final Bench bench;
    private final Prover prover;
    private final int flags;
    private final int channel;
    private final List<CompletableFuture<Void>> calls = new ArrayList<>();
    private Optional<LeBond> bond;

    /**
     * At some time in this step. A pairing that fails after our keys have gone ends the link's
     * trust.
     */
    private boolean wasEncrypted;

    Scene(Rig rig, byte[] setting) {
      this.rig = rig;
      bench = rig.bench;
      prover = new Prover(rig);
      flags = setting[0];
      channel = has(CLASSIC) ? 7 : LeSecurity.CHANNEL;
      rig.user.io = new PairingFeatures((setting[1] & 0xFF) % 5, 0, 0, 16, 0, 0).capability();
      if (has(SLOW_USER)) {
        rig.user.agrees = new CompletableFuture<>();
        rig.user.types = new CompletableFuture<>();
      }
      if (has(BONDED)) {
        bench.peer().bond(Rig.bond(has(AUTHENTICATED_BOND)));
        bench.peer().document().unkeep();
      }
      bond = bench.peer().leBond();
      if (has(CLASSIC)) {
        pairOnClassic();
      } else {
        connect();
      }
      bench.controller.policy().openWindow(Duration.ofHours(has(WINDOW_OPEN) ? 1 : 0));
    }

    void step(byte[] packet) {
      int kind = packet.length == 0 || has(CLASSIC) ? 0 : packet[0] & 0xFF;
      byte[] fields = Arrays.copyOf(packet, 11);
      int first = fields[1] & 0xFF;
      wasEncrypted = rig.link.isEncrypted();
      Registration watch = rig.link.onSecurityChange(() -> wasEncrypted |= rig.link.isEncrypted());
      switch (kind) {
        case 0x80 -> send(Opcode.PAIRING_CONFIRM.packet(prover.confirm(first != 0)));
        case 0x81 -> send(Opcode.PAIRING_PUBLIC_KEY.packet(Prover.PUBLIC_KEY));
        case 0x82 -> send(Opcode.PAIRING_DHKEY_CHECK.packet(prover.dhKeyCheck(first != 0)));
        case 0x83 -> passkeyRounds(first % 22);
        case 0x84 -> rig.askKey(Hex.of(Arrays.copyOfRange(fields, 1, 11)));
        case 0x85 -> bench.event(0x08, "%02x%s%02x".formatted(first, Bench.HANDLE_HEX, fields[2]));
        case 0x86 -> bench.event(0x30, "%02x%s".formatted(first, Bench.HANDLE_HEX));
        case 0x87 -> pass(Duration.ofSeconds(first));
        case 0x88 ->
            calls.add(
                rig.secure(first == 0 ? SecurityLevel.ENCRYPTED : SecurityLevel.AUTHENTICATED));
        case 0x89 -> calls.add(rig.bond());
        case 0x8A -> {
          rig.user.agrees.complete(first != 0);
          rig.user.types.complete(first != 0 ? OptionalInt.of(User.PASSKEY) : OptionalInt.empty());
        }
        case 0x8B -> {
          rig.disconnect("%02x".formatted(first));
          connect();
        }
        default -> send(packet);
      }
      watch.close();
      check();
    }

    void end() {
      rig.disconnect("13");
      bench.controller.policy().openWindow(Duration.ZERO);
      pass(Duration.ofMinutes(2));
      require(calls.stream().allMatch(CompletableFuture::isDone), "a call outlives the link");
      require(bench.clock.pending() == 0, "a timer outlives the link");
      require(
          bench.controller.devices().all().stream()
              .noneMatch(device -> device.snapshot().bondState() == BondState.BONDING),
          "a device is BONDING for ever");
    }

    private boolean has(int flag) {
      return (flags & flag) != 0;
    }

    private void connect() {
      rig.connect(has(CENTRAL), has(PRIVATE_ADDRESS) ? Rig.PRIVATE : Rig.PUBLIC);
    }

    private void pairOnClassic() {
      rig.openWindow();
      rig.link = bench.links.openClassic(Bench.PEER, Bench.HANDLE, has(CENTRAL));
      bench.event(0x18, Bench.PEER_HEX + Bench.KEY_HEX + (has(AUTHENTICATED_BOND) ? "08" : "07"));
      bench.event(0x08, "00" + Bench.HANDLE_HEX + "02");
      for (String request : bench.frames(1)) {
        bench.frame(1, "0b" + request.substring(2, 4) + "0c00 0300 0000 8200000000000000");
      }
    }

    private void passkeyRounds(int count) {
      for (int i = 0; i < count; i++) {
        send(Opcode.PAIRING_CONFIRM.packet(prover.confirm(true)));
        send(Opcode.PAIRING_RANDOM.packet(Peer.NONCE));
      }
    }

    private void pass(Duration time) {
      bench.settle();
      bench.clock.advance(time);
      bench.settle();
    }

    private void send(byte[] packet) {
      prover.saw(packet, false);
      bench.frame(channel, Hex.of(packet));
    }

    private void check() {
      for (String frame : bench.frames(channel)) {
        byte[] packet = Hex.bytes(frame);
        Opcode code = Opcode.of(packet[0]).orElseThrow();
        require(packet.length == 1 + code.size, "a packet of the wrong size");
        require(!code.distributesKey() || wasEncrypted, "a key was sent in the clear");
        prover.saw(packet, true);
      }
      SecurityProperties security = rig.link.security();
      require(
          security.level() != SecurityLevel.AUTHENTICATED
              || has(AUTHENTICATED_BOND)
              || rig.user.questions.stream().anyMatch(question -> !question.equals("authorize")),
          "the link is authenticated, and the user took no part");
      require(!rig.link.isEncrypted() || security.keySize() >= 7, "the link's key is too short");

      Optional<LeBond> now = bench.peer().leBond();
      require(
          now.isPresent() == bond.isPresent() || has(WINDOW_OPEN | CLASSIC) || !calls.isEmpty(),
          "a bond that nobody allowed");
      require(
          bond.isEmpty()
              || !Bonds.isWeaker(Bonds.securityOf(now.orElseThrow()), Bonds.securityOf(bond.get())),
          "the bond got weaker");
      bond = now;
    }

    private static void require(boolean condition, String otherwise) {
      if (!condition) {
        throw new AssertionError(otherwise);
      }
    }
  }
}
