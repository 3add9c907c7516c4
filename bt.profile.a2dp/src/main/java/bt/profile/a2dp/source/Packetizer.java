package bt.profile.a2dp.source;

import bt.api.audio.AudioCodec;
import bt.api.audio.AudioCodec.Encoder;
import bt.api.state.Kept;
import bt.profile.a2dp.avdtp.MediaPacket;
import bt.profile.a2dp.service.Answer;
import bt.profile.a2dp.stream.Codec;
import bt.profile.a2dp.stream.MediaStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Encodes one stream's audio and sends it in numbered RTP packets, across changes of encoder. */
@Kept
final class Packetizer {
  private static final Logger LOG = System.getLogger(Packetizer.class.getName());

  private record Encoded(List<byte[]> payloads, int nextFrames) {}

  private final transient SourceSettings settings;
  private final transient MediaStream stream;
  private @Nullable AudioCodec service;
  private @Nullable Encoder encoder;
  private byte[] codecInfo = {};

  // Two arrays take turns: the audio that was sent last, and the next.
  private short[] sent = {};
  private short[] next = {};

  /** Whether the encoder has been given audio that was not sent, which spoils its filters. */
  private boolean ahead;

  private boolean failed;
  private int packetFrames;
  private int appliedPercent;
  private int sequence;
  private long timestamp;
  private long packets;

  Packetizer(SourceSettings settings, MediaStream stream) {
    this.settings = settings;
    this.stream = stream;
  }

  /**
   * Follows the stream's codec and configuration, and the share of the bit rate that the link
   * allows. Gives the frames in a packet; 0 if none can be encoded.
   */
  int prepare(int percent) {
    Codec codec = stream.codec();
    AudioCodec present = codec == null ? null : codec.service();
    if (!Arrays.equals(codecInfo, stream.codecInfo())) {
      codecInfo = stream.codecInfo();
      sent = new short[0];
      encoder = null;
    }
    if (present != service || ahead) {
      service = present;
      ahead = false;
      encoder = null;
    }
    if (codec == null || failed) {
      return 0;
    }
    if (encoder == null) {
      makeEncoder(codec);
    }
    Encoder used = encoder;
    if (used != null && appliedPercent != percent) {
      appliedPercent = percent;
      packetFrames = codec.await(unused -> limit(used, percent)).orElse(0);
    }
    if (codec.isAway()) {
      renewEncoder();
    } else if (packetFrames <= 0) {
      fail("the codec gives no working encoder");
    }
    return packetFrames;
  }

  /**
   * Sends one packet from the feed, and then tells how many frames have left. They are none, and
   * stay in the feed, if the codec is late or the stream has been suspended meanwhile.
   */
  void send(Feed feed, IntConsumer then) {
    Encoder used = Objects.requireNonNull(encoder);
    short[] samples = feed.peek(packetFrames, next);
    next = samples;
    ahead = true;
    Objects.requireNonNull(stream.codec())
        .ask(
            () -> new Encoded(List.copyOf(used.encode(samples)), used.framesPerCall()),
            answer -> then.accept(encoded(answer)));
  }

  /** Moves the timestamp past frames. */
  void skip(int frames) {
    timestamp = (timestamp + frames) & 0xFFFF_FFFFL;
  }

  void renewEncoder() {
    encoder = null;
  }

  long packets() {
    return packets;
  }

  Map<String, Object> dumpEncoder() {
    Codec codec = stream.codec();
    Encoder used = encoder;
    return codec == null || used == null
        ? Map.of()
        : codec
            .<Map<String, Object>>await(unused -> new TreeMap<>(used.dump()))
            .orElse(Map.of("failure", "the codec gave no answer"));
  }

  private int encoded(Answer<Encoded> answer) {
    Encoded encoded = answer.value();
    if (answer.thrown() != null) {
      fail(answer.thrown().toString());
    }
    if (encoded == null || !stream.isStreaming() || !Arrays.equals(codecInfo, stream.codecInfo())) {
      return 0;
    }
    for (byte[] payload : encoded.payloads()) {
      if (payload.length > room()) {
        fail("a payload of " + payload.length + " bytes is more than the device takes");
        return 0;
      }
      if (stream.media().send(new MediaPacket(sequence, timestamp, payload).toBytes())) {
        packets++;
      }
      sequence = (sequence + 1) & 0xFFFF;
    }
    int frames = packetFrames;
    skip(frames);
    packetFrames = encoded.nextFrames();
    short[] spare = sent;
    sent = next;
    next = spare;
    ahead = false;
    return frames;
  }

  private void makeEncoder(Codec codec) {
    byte[] info = codecInfo;
    short[] last = sent;
    int channels = stream.format().channels();
    int maxPayload = Math.min(settings.maxPayload(), room());
    Encoder fresh = codec.await(it -> it.encoder(info, maxPayload, settings.all())).orElse(null);
    encoder = fresh;
    appliedPercent = Congestion.FULL;
    packetFrames =
        fresh == null ? 0 : codec.await(unused -> warmUp(fresh, last, channels)).orElse(0);
  }

  /** Fills a new encoder's filters with the audio sent last, so that the change makes no click. */
  private static int warmUp(Encoder fresh, short[] last, int channels) {
    if (last.length > 0) {
      short[] recent = new short[fresh.framesPerCall() * channels];
      int count = Math.min(recent.length, last.length);
      System.arraycopy(last, last.length - count, recent, recent.length - count, count);
      fresh.encode(recent);
    }
    return fresh.framesPerCall();
  }

  private static int limit(Encoder encoder, int percent) {
    encoder.limitBitRate(percent);
    return encoder.framesPerCall();
  }

  private int room() {
    return stream.media().mtu() - MediaPacket.HEADER_SIZE;
  }

  private void fail(String why) {
    LOG.log(
        Level.WARNING,
        "cannot encode " + stream.codecName() + " for " + stream.device() + ": " + why);
    failed = true;
    stream.close();
  }
}
