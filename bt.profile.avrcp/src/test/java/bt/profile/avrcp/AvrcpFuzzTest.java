package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.NOTIFY;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.pdu;

import bt.api.BluetoothException;
import bt.api.media.MediaKey;
import bt.api.media.MediaSessions;
import bt.api.media.NowPlaying;
import bt.api.media.PlayMode;
import bt.api.media.RemotePlayer;
import bt.api.media.RemoteVolume;
import bt.api.media.Track;
import bt.fuzz.FuzzTarget;
import bt.fuzz.LoggedFaults;
import bt.fuzz.Packets;
import bt.profile.avrcp.controller.AvrcpControllerProfile;
import bt.profile.avrcp.target.AvrcpTargetProfile;
import bt.testkit.FakeConnect;
import bt.testkit.FakeProfileContext;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Both roles against a peer that sends anything on both channels, while applications act too. */
class AvrcpFuzzTest extends FuzzTarget {
  private static final int MAX_STEPS = 100;
  private static final List<Step> STEPS = List.of(Step.values());
  private static final Track LONG = Bench.SONG.with(Track.Field.TITLE, "灯塔".repeat(120));

  /** The first byte of each packet of an input. The rest is its data. */
  private enum Step {
    PACKET,
    ANSWER,
    BROWSE,
    PAGE,
    OPEN,
    OPEN_BROWSING,
    TAKE_CALL,
    REFUSE_CALL,
    CLOSE,
    WAIT,
    REQUEST,
    PLAY,
    STALL,
    SWAP;

    String with(String data) {
      return "%02x".formatted(STEPS.indexOf(this)) + data;
    }
  }

  @Override
  protected List<byte[]> seeds() {
    String open = Step.OPEN.with("");
    String swap = Step.SWAP.with("");
    String track = "02" + attribute(1, "Gulls") + attribute(7, "1000");
    String status = answer(STABLE, "0000ea60 000003e8 01");
    String end = Step.PAGE.with("0b");
    return List.of(
        // A car follows our player.
        Packets.hex(
            open,
            packet("00 110e 01 ff 30 ffffffffff"),
            packet("10 110e 01 ff 31 07ffffffff"),
            command(STATUS, 0x10, "03"),
            command(STATUS, 0x10, "02"),
            command(NOTIFY, 0x31, "02 00000000"),
            command(NOTIFY, 0x31, "05 00000001"),
            command(NOTIFY, 0x31, "0d 00000000"),
            Step.PLAY.with("01"),
            command(STATUS, 0x20, "0000000000000000 00"),
            swap,
            command(CONTROL, 0x40, "20"),
            command(CONTROL, 0x41, "20"),
            command(STATUS, 0x30, ""),
            Step.WAIT.with("40"),
            packet("20 110e 00 48 7c 4400"),
            packet("30 110e 00 48 7c c400"),
            command(CONTROL, 0x50, "40")),
        // Settings, and fragments both ways.
        Packets.hex(
            Step.OPEN.with("00"),
            command(STATUS, 0x11, ""),
            command(STATUS, 0x12, "02"),
            command(STATUS, 0x13, "02 02 03"),
            command(CONTROL, 0x14, "01 02 03"),
            command(CONTROL, 0x17, "01 006a"),
            command(CONTROL, 0x18, "01"),
            Step.STALL.with("01"),
            packet("44 03 110e 01 48 00 001958"),
            packet("48 20 00 000d 00000000"),
            packet("4c 00000000 01 00000001"),
            Step.STALL.with("00"),
            packet("50 1234 00")),
        // A car browses.
        Packets.hex(
            open,
            Step.OPEN_BROWSING.with("00"),
            browse(0x71, "00 00000000 ffffffff 00"),
            browse(0x70, "0001"),
            browse(0x75, "03"),
            browse(0x71, "03 00000000 00000009 02 00000001 00000007"),
            browse(0x73, "03 0000000000000002 0000 00"),
            browse(0x72, "0000 01 0000000000000001"),
            browse(0x80, "006a 0001 61"),
            command(CONTROL, 0x60, "0002"),
            command(CONTROL, 0x74, "03 0000000000000002 0000")),
        // We follow a phone's player.
        Packets.hex(
            open,
            answer(STABLE, "03 03 01 02 0d"),
            answer(INTERIM, "0d 20"),
            answer(INTERIM, "01 01"),
            answer(INTERIM, "02 0000000000000001"),
            packet(pdu(4, STABLE, 0x20, 1, "02")),
            packet(pdu(5, STABLE, 0x20, 3, track.substring(2))),
            status,
            answer(STABLE, track),
            status,
            swap,
            packet(pdu(2, CHANGED, 0x31, "01 02")),
            answer(INTERIM, "01 02"),
            answer(STABLE, track),
            status,
            Step.REQUEST.with("08"),
            answer(ACCEPTED, "30"),
            Step.REQUEST.with("07"),
            packet("d2 110e 09 48 7c 4400")),
        // We browse a phone, and set its mode.
        Packets.hex(
            open,
            answer(STABLE, "03 04 08 09 0b 0c"),
            answer(INTERIM, "08 01 02 01"),
            answer(INTERIM, "09"),
            answer(INTERIM, "0b 0001 0005"),
            answer(INTERIM, "0c 0005"),
            Step.REQUEST.with("00"),
            Step.TAKE_CALL.with(""),
            Step.PAGE.with("04 0005 00000000 006a 00"),
            Step.PAGE.with(Browser.page(5, Browser.element(1, "One", attribute(2, "Tide")))),
            end,
            Step.REQUEST.with("01"),
            Step.PAGE.with(Browser.page(5, Browser.player(1, 1, "Radio"))),
            end,
            Step.REQUEST.with("03"),
            answer(ACCEPTED, "04"),
            Step.REQUEST.with("05"),
            answer(STABLE, "02 02 03"),
            answer(STABLE, "02 02 01 03 01"),
            answer(STABLE, "02 01 02"),
            answer(ACCEPTED, "")));
  }

  @Override
  protected void feed(byte[] input) {
    LoggedFaults.failOnAny(() -> new Run().play(Packets.split(input)));
  }

  private static String packet(String packet) {
    return Step.PACKET.with(packet);
  }

  private static String command(int code, int id, String parameters) {
    return packet(pdu(1, code, id, parameters));
  }

  private static String answer(int code, String parameters) {
    return Step.ANSWER.with("%02x".formatted(code) + parameters);
  }

  private static String browse(int id, String parameters) {
    return Step.BROWSE.with(
        "10 110e %02x %04x %s".formatted(id, Hex.bytes(parameters).length, parameters));
  }

  private static final class Run extends Bench {
    private final List<CompletableFuture<?>> requests = new ArrayList<>();
    private final CheckedChannel control = CheckedChannel.control();
    private final CheckedChannel browsing = CheckedChannel.browsing();
    private List<FakeProfileContext> roles;

    void play(List<byte[]> steps) {
      roles = List.of(startTarget(), startController());
      FakeSessions sessions = new FakeSessions(stack);
      stack.addService(NowPlaying.class, player);
      stack.addService(MediaSessions.class, sessions);
      sessions.start(1, "Radio");
      sessions.start(2, "Files");
      player.setMode(PlayMode.IN_ORDER);
      player.playQueue(SONG, LONG);
      steps.stream().limit(MAX_STEPS).filter(step -> step.length > 0).forEach(this::take);
      end();
    }

    private void take(byte[] step) {
      byte[] data = Arrays.copyOfRange(step, 1, step.length);
      int number = data.length == 0 ? 0xFF : data[0] & 0xFF;
      boolean odd = number % 2 == 1;
      switch (STEPS.get((step[0] & 0xFF) % STEPS.size())) {
        case PACKET -> control.send(data);
        case ANSWER -> control.answer(data);
        case BROWSE -> browsing.send(data);
        case PAGE -> browsing.answer(data);
        case OPEN -> control.adopt(peer.open(PSM, 48 + 4 * number));
        case OPEN_BROWSING -> browsing.adopt(peer.open(Browser.PSM, 335 + 4 * number));
        case TAKE_CALL ->
            call().ifPresent(call -> (call.psm() == PSM ? control : browsing).adopt(call.accept()));
        case REFUSE_CALL -> call().ifPresent(call -> call.refuse("no resources"));
        case CLOSE -> (odd ? browsing : control).close();
        case WAIT -> advanceMillis(50L * number);
        case REQUEST -> requests.add(request(number));
        case PLAY -> player.playItem(odd ? 2 : 1);
        case STALL -> control.stall(odd);
        case SWAP -> update();
      }
      control.read();
      browsing.read();
    }

    private CompletableFuture<?> request(int number) {
      RemotePlayer remote = stack.service(RemotePlayer.class).orElseThrow();
      RemoteVolume volume = stack.service(RemoteVolume.class).orElseThrow();
      return switch (number % 11) {
        case 0 -> remote.queue(ADDRESS);
        case 1 -> remote.players(ADDRESS);
        case 2 -> remote.currentItem(ADDRESS);
        case 3 -> remote.playItem(ADDRESS, 1);
        case 4 -> remote.address(ADDRESS, 1);
        case 5 -> remote.setMode(ADDRESS, new PlayMode(PlayMode.Repeat.ONE, false));
        case 6 -> remote.playback(ADDRESS);
        case 7 -> remote.press(ADDRESS, MediaKey.PLAY);
        case 8 -> volume.setVolume(ADDRESS, 48);
        case 9 -> volume.volume(ADDRESS);
        default -> remote.mode(ADDRESS);
      };
    }

    private void update() {
      if (!peer.hasConnect()) {
        roles =
            stack
                .beginSwap(new AvrcpTargetProfile(), new AvrcpControllerProfile())
                .parkAnyway()
                .finish();
      }
    }

    /** A silent peer leaves no request open, and a lost link leaves nothing at all. */
    private void end() {
      // The core gives each request for a channel a deadline, which these fakes do not.
      for (int minutes = 0; minutes < 10; minutes++) {
        while (peer.hasConnect()) {
          peer.takeConnect().refuse("no resources");
        }
        advanceMillis(60_000);
      }
      for (CompletableFuture<?> request : requests) {
        CheckedChannel.check(request.isDone(), "an end to every request");
        Throwable failure = request.handle((value, thrown) -> thrown).join();
        for (; failure != null; failure = failure.getCause()) {
          CheckedChannel.check(
              failure instanceof BluetoothException || failure instanceof CompletionException,
              "no " + failure);
        }
      }
      peer.dropLinks("the end");
      for (FakeProfileContext role : roles) {
        CheckedChannel.check(role.running().dump().get("devices").equals(Map.of()), "no session");
        CheckedChannel.check(!role.isConnected(ADDRESS), "no connection");
      }
      CheckedChannel.check(stack.clock().pending() == 0, "no timer");
    }

    private Optional<FakeConnect> call() {
      return peer.hasConnect() ? Optional.of(peer.takeConnect()) : Optional.empty();
    }
  }
}
