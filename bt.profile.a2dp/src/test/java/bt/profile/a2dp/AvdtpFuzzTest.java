package bt.profile.a2dp;

import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static bt.profile.a2dp.ScriptedPeer.PSM;

import bt.api.BluetoothException;
import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.AudioSink;
import bt.api.audio.AudioSource;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.protocol.AvFragments;
import bt.fuzz.FuzzTarget;
import bt.fuzz.LoggedFaults;
import bt.fuzz.Packets;
import bt.profile.a2dp.avdtp.MediaPacket;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Signal;
import bt.testkit.FakeChannel;
import bt.testkit.FakeConnect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Both roles against a peer that sends anything on any channel, while applications act too. */
class AvdtpFuzzTest extends FuzzTarget {
  private static final int MAX_STEPS = 100;
  private static final List<Step> STEPS = List.of(Step.values());

  /** The first byte of each packet of an input. The rest is its data. */
  private enum Step {
    SIGNAL,
    ACCEPT,
    MEDIA,
    OPEN,
    TAKE_CALL,
    REFUSE_CALL,
    CLOSE,
    WAIT,
    CONNECT,
    DISCONNECT,
    PLAY,
    PREFER,
    STALL,
    SWAP;

    String with(String data) {
      return "%02x".formatted(STEPS.indexOf(this)) + data;
    }
  }

  @Override
  protected List<byte[]> seeds() {
    String open = Step.OPEN.with("");
    String call = Step.TAKE_CALL.with("");
    String yes = Step.ACCEPT.with("");
    String offer = Step.ACCEPT.with(OFFER);
    String endpoints = Step.ACCEPT.with("1408 1800");
    String pause = Step.WAIT.with("20");
    return List.of(
        // A phone streams to our sink.
        Packets.hex(
            open,
            signal("00 01"),
            signal("10 0c 08"),
            signal("20 03 08 18" + CD),
            yes,
            signal("30 06 08"),
            open,
            signal("40 07 08"),
            Step.MEDIA.with(RecordingSink.packet(1, 7)),
            Step.SWAP.with(""),
            Step.MEDIA.with(
                "b160 0003 00000002 00000001 00000009 bede 0001 00000000 0102 0102 0002"),
            signal("50 09 08"),
            signal("60 05 08 0703 0000 11"),
            signal("70 04 08"),
            signal("80 08 08")),
        // A car configures our source in fragments, and takes small packets.
        Packets.hex(
            Step.OPEN.with("00"),
            signal("14 03 03 04"),
            signal("18 14 0100"),
            signal("1c 0703 0000 21 0800"),
            signal("20 0d 04 05dc"),
            signal("30 06 04"),
            Step.OPEN.with("00"),
            Step.PLAY.with("00"),
            yes,
            Step.STALL.with("01"),
            pause,
            Step.STALL.with("00"),
            signal("40 0b 04 00"),
            signal("50 0a 04")),
        // We set up our source, follow a song to another rate, and change the format.
        Packets.hex(
            Step.CONNECT.with("00"),
            call,
            endpoints,
            offer,
            yes,
            yes,
            call,
            Step.PLAY.with("01"),
            yes,
            yes,
            pause,
            pause,
            yes,
            Step.PREFER.with("00"),
            endpoints,
            offer,
            yes,
            yes,
            Step.DISCONNECT.with("00"),
            yes),
        // We set up our sink, and the answers come in fragments or are rejects.
        Packets.hex(
            Step.CONNECT.with("01"),
            call,
            signal("06 02 01 18"),
            signal("0e 00 1c00"),
            signal("11 0c"),
            offer,
            offer,
            signal("43 03 07 29"),
            yes,
            yes,
            yes,
            call,
            signal("00 07 08"),
            Step.CLOSE.with("01"),
            yes),
        // Both ends dial and configure at once.
        Packets.hex(
            Step.CONNECT.with("00"),
            open,
            Step.REFUSE_CALL.with(""),
            pause,
            pause,
            endpoints,
            offer,
            signal("10 03 04 14" + CD),
            signal("23 03 00 13"),
            pause,
            pause,
            endpoints));
  }

  @Override
  protected void feed(byte[] input) {
    LoggedFaults.failOnAny(() -> new Run().play(Packets.split(input)));
  }

  private static String signal(String packet) {
    return Step.SIGNAL.with(packet);
  }

  /** Takes information of any length, as a real codec must. */
  private static final class CarefulCodec extends FakeCodec {
    @Override
    public Optional<byte[]> choose(byte[] peer, PcmFormat preferred, Settings settings) {
      return peer.length == 1 ? super.choose(peer, preferred, settings) : Optional.empty();
    }

    @Override
    public OptionalInt check(byte[] configuration) {
      return configuration.length == 1 ? super.check(configuration) : OptionalInt.of(0x29);
    }
  }

  private static final class Run extends A2dpFixture {
    private static final int LEAST_MTU = 48;
    private static final int SONG_FRAMES = 600;

    private final List<FakeChannel> channels = new ArrayList<>();
    private final List<CompletableFuture<?>> requests = new ArrayList<>();
    private final CountingSource song = new CountingSource(PcmFormat.CD, 0);
    private int label;
    private int asked;

    void play(List<byte[]> steps) {
      codecService.close();
      stack.addService(AudioCodec.class, new CarefulCodec());
      song.setPlaying(false);
      stack.set("a2dp.rate", "source");
      stack.addService(AudioSource.class, song);
      stack.addService(AudioSink.class, (device, format, samples) -> {});
      startSource();
      startSink();
      steps.stream().limit(MAX_STEPS).filter(step -> step.length > 0).forEach(this::take);
      end();
    }

    private void take(byte[] step) {
      byte[] data = Arrays.copyOfRange(step, 1, step.length);
      int number = data.length == 0 ? 0xFF : data[0] & 0xFF;
      boolean odd = number % 2 == 1;
      channels.removeIf(channel -> !channel.isOpen());
      switch (STEPS.get((step[0] & 0xFF) % STEPS.size())) {
        case SIGNAL -> signal(data);
        case ACCEPT ->
            signal(ByteWriter.bigEndian().u8(label << 4 | 2).u8(asked).bytes(data).toArray());
        case MEDIA -> channels(Channel.Priority.MEDIA).forEach(media -> send(media, data));
        case OPEN -> channels.add(peer.device.open(PSM, LEAST_MTU + 4 * number));
        case TAKE_CALL ->
            call().ifPresent(call -> channels.add(call.accept(LEAST_MTU + 4 * number)));
        case REFUSE_CALL -> call().ifPresent(call -> call.refuse("no resources"));
        case CLOSE ->
            channels.stream()
                .skip(number % 3)
                .findFirst()
                .ifPresent(channel -> channel.closeFromPeer("whim"));
        case WAIT -> advance(40L * number);
        case CONNECT -> requests.add(connect(odd ? sink : source));
        case DISCONNECT -> requests.add(disconnect(odd ? sink : source));
        case PLAY -> stack.run(() -> playSong(odd ? 48_000 : 44_100));
        case PREFER ->
            requests.add(
                output()
                    .prefer(
                        peer.address(),
                        CodecPreference.NONE.withSampleRate(odd ? 48_000 : 44_100)));
        case STALL ->
            channels(Channel.Priority.MEDIA)
                .forEach(odd ? FakeChannel::stall : FakeChannel::resume);
        case SWAP -> update();
      }
      readAnswers();
      for (FakeChannel media : channels(Channel.Priority.MEDIA)) {
        media.takeAll().forEach(MediaPacket::read);
      }
    }

    /** A whole command gets one answer, though an Abort may get none. */
    private void signal(byte[] packet) {
      for (FakeChannel signalling : channels(Channel.Priority.CONTROL)) {
        send(signalling, packet);
        List<Message> answers = readAnswers();
        if (packet.length >= 2 && (packet[0] & 0x0F) == 0) {
          int signal = packet[1] & 0x3F;
          boolean answered =
              answers.size() == 1
                  && answers.get(0).signal() == signal
                  && answers.get(0).label() == (packet[0] & 0xFF) >> 4;
          check(answered || (answers.isEmpty() && signal == Signal.ABORT.id()), "one answer");
        }
      }
    }

    private List<Message> readAnswers() {
      List<Message> answers = new ArrayList<>();
      for (FakeChannel signalling : channels(Channel.Priority.CONTROL)) {
        AvFragments fragments = Message.fragments();
        for (byte[] packet : signalling.takeAll()) {
          fragments.join(packet).map(Message::parse).filter(this::isAnswer).ifPresent(answers::add);
        }
      }
      return answers;
    }

    private boolean isAnswer(Message message) {
      if (message.type() == Message.Type.COMMAND) {
        label = message.label();
        asked = Signal.of(message.signal()).orElseThrow().id();
      } else if (message.type() == Message.Type.REJECT) {
        int length = Set.of(0x03, 0x05, 0x07, 0x09).contains(message.signal()) ? 2 : 1;
        check(message.parameters().length == length, "a reject of the signal's layout");
      }
      return message.type() != Message.Type.COMMAND;
    }

    private void playSong(int rate) {
      song.format = new PcmFormat(rate, 2);
      song.length = song.position + SONG_FRAMES;
      song.setPlaying(true);
    }

    /** The core fails the calls that are open, but a test's own futures would hang. */
    private void update() {
      if (!peer.device.hasConnect() && requests.stream().allMatch(CompletableFuture::isDone)) {
        swap();
      }
    }

    /** A silent peer leaves no request open, and a lost link leaves nothing at all. */
    private void end() {
      stack.run(() -> song.setPlaying(false));
      advance(180_000);
      for (CompletableFuture<?> request : requests) {
        check(request.isDone(), "an end to every request");
        Throwable failure = request.handle((value, thrown) -> thrown).join();
        for (; failure != null; failure = failure.getCause()) {
          check(
              failure instanceof BluetoothException || failure instanceof CompletionException,
              "no " + failure);
        }
      }
      peer.device.dropLinks("the end");
      advance(180_000);
      check(source.running().dump().get("devices").equals(Map.of()), "no session");
      check(
          !source.isConnected(peer.address()) && !sink.isConnected(peer.address()),
          "no connection");
      check(route().isEmpty(), "no route");
      check(stack.clock().pending() == 0, "no timer");
    }

    private List<FakeChannel> channels(Channel.Priority priority) {
      return channels.stream().filter(channel -> channel.priority() == priority).toList();
    }

    private Optional<FakeConnect> call() {
      return peer.device.hasConnect() ? Optional.of(peer.device.takeConnect()) : Optional.empty();
    }

    private static void send(FakeChannel channel, byte[] packet) {
      channel.receive(Arrays.copyOf(packet, Math.min(packet.length, channel.localMtu())));
    }

    private static void check(boolean holds, String expectation) {
      if (!holds) {
        throw new AssertionError("expected " + expectation);
      }
    }
  }
}
