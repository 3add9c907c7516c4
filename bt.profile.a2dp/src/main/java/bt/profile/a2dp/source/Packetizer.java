package bt.profile.a2dp.source;

import bt.api.audio.AudioCodec;
import bt.profile.a2dp.avdtp.MediaPacket;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Encodes one stream's audio and numbers its RTP packets, across changes of encoder. */
final class Packetizer {
  private final MediaStream stream;
  private final SourceSettings settings;
  private @Nullable AudioCodec codec;
  private AudioCodec.@Nullable Encoder encoder;
  private byte[] codecInfo = {};
  private short[] lastSamples = {};
  private int appliedPercent;
  private int sequence;
  private long timestamp;
  private long packets;

  Packetizer(MediaStream stream, SourceSettings settings) {
    this.stream = stream;
    this.settings = settings;
  }

  /**
   * Follows the stream's codec and configuration, and the share of the bit rate that the link
   * allows. Gives the frames in a packet; 0 if no codec.
   */
  int prepare(int percent) {
    if (!Arrays.equals(codecInfo, stream.codecInfo())) {
      codecInfo = stream.codecInfo();
      lastSamples = new short[0];
      encoder = null;
    }
    if (!Objects.equals(codec, stream.codec())) {
      codec = stream.codec();
      encoder = null;
    }
    if (encoder == null && codec != null) {
      int room = Math.min(settings.maxPayload(), stream.media().mtu() - MediaPacket.HEADER_SIZE);
      encoder = warmedUp(codec.encoder(codecInfo, room, settings.all()));
      appliedPercent = Congestion.FULL;
    }
    if (encoder != null && appliedPercent != percent) {
      appliedPercent = percent;
      encoder.limitBitRate(percent);
    }
    return encoder == null ? 0 : encoder.framesPerCall();
  }

  void renewEncoder() {
    encoder = null;
  }

  /** Sends as many frames as {@link #prepare} gave. */
  void send(short[] samples) {
    for (byte[] payload : Objects.requireNonNull(encoder).encode(samples)) {
      if (stream.media().send(new MediaPacket(sequence, timestamp, payload).toBytes())) {
        packets++;
      }
      sequence = (sequence + 1) & 0xFFFF;
    }
    lastSamples = samples;
    skip(samples.length / stream.format().channels());
  }

  /** Moves the timestamp past frames. */
  void skip(int frames) {
    timestamp = (timestamp + frames) & 0xFFFF_FFFFL;
  }

  long packets() {
    return packets;
  }

  Map<String, Object> dumpEncoder() {
    try {
      return encoder == null ? Map.of() : new TreeMap<>(encoder.dump());
    } catch (RuntimeException | LinkageError e) {
      return Map.of("failure", e.toString());
    }
  }

  void save(StateWriter out) {
    out.bytes(codecInfo).samples(lastSamples, lastSamples.length);
    out.int32(sequence).int64(timestamp).int64(packets);
  }

  void restore(StateReader in) {
    codecInfo = in.bytes();
    lastSamples = in.samples();
    sequence = in.int32();
    timestamp = in.int64();
    packets = in.int64();
  }

  /** Fills a new encoder's filters with the audio sent last, so that the change makes no click. */
  private AudioCodec.Encoder warmedUp(AudioCodec.Encoder fresh) {
    if (lastSamples.length > 0) {
      short[] recent = new short[fresh.framesPerCall() * stream.format().channels()];
      int count = Math.min(recent.length, lastSamples.length);
      System.arraycopy(
          lastSamples, lastSamples.length - count, recent, recent.length - count, count);
      fresh.encode(recent);
    }
    return fresh;
  }
}
