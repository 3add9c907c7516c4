package bt.profile.a2dp.sink;

import bt.api.audio.AudioCodec;
import bt.api.audio.AudioSink;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.a2dp.avdtp.MediaPacket;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks and decodes one stream's packets. */
final class Receiver {
  private static final Logger LOG = System.getLogger(Receiver.class.getName());
  private static final int ANY = -1;

  /** A number this far behind is a repeat. Further back, the source has begun to count anew. */
  private static final int REPEAT_WINDOW = 32;

  /** About a second of audio can wait while the codec is replaced. */
  private static final int WAITING_LIMIT = 64;

  private final ProfileContext context;
  private final Services<AudioSink> sinks;
  private final MediaStream stream;
  private final Deque<byte[]> waiting = new ArrayDeque<>();
  private final DecoderHistory history = new DecoderHistory();
  private @Nullable AudioCodec codec;
  private AudioCodec.@Nullable Decoder decoder;

  private boolean streaming;
  private int expectedSequence = ANY;
  private long packets;
  private long frames;
  private long lost;
  private long repeated;
  private long damaged;
  private long discarded;

  Receiver(ProfileContext context, Services<AudioSink> sinks, MediaStream stream) {
    this.context = context;
    this.sinks = sinks;
    this.stream = stream;
  }

  void streamChanged() {
    if (!stream.isStreaming()) {
      stop();
      return;
    }
    streaming = true;
    if (!Objects.equals(codec, stream.codec())) {
      codec = stream.codec();
      decoder = codec == null ? null : newDecoder(codec);
      decodeWaiting();
    }
  }

  void stop() {
    discarded += waiting.size();
    waiting.clear();
    codec = null;
    decoder = null;
    history.clear();
    expectedSequence = ANY;
    if (streaming) {
      streaming = false;
      sinks.forEach(sink -> sink.stopped(stream.device()));
    }
  }

  void received(byte[] bytes) {
    packets++;
    if (!streaming) {
      discarded++;
      return;
    }
    MediaPacket packet;
    try {
      packet = MediaPacket.read(bytes);
    } catch (MalformedPacketException e) {
      countDamaged();
      return;
    }
    if (isNew(packet.sequence())) {
      if (waiting.size() == WAITING_LIMIT) {
        waiting.remove();
        discarded++;
      }
      waiting.add(packet.payload());
      decodeWaiting();
    }
  }

  Map<String, Object> counters() {
    Map<String, Object> counters = new LinkedHashMap<>();
    counters.put("packets", packets);
    counters.put("frames", frames);
    counters.put("lost", lost);
    counters.put("repeated", repeated);
    counters.put("damaged", damaged);
    counters.put("discarded", discarded);
    return counters;
  }

  void save(StateWriter out) {
    out.flag(streaming).int32(expectedSequence).packets(waiting);
    history.save(out);
    out.int64(packets).int64(frames).int64(lost).int64(repeated).int64(damaged).int64(discarded);
  }

  void restore(StateReader in) {
    streaming = in.flag();
    expectedSequence = in.int32();
    waiting.addAll(in.packets());
    history.restore(in);
    packets = in.int64();
    frames = in.int64();
    lost = in.int64();
    repeated = in.int64();
    damaged = in.int64();
    discarded = in.int64();
  }

  private boolean isNew(int sequence) {
    int ahead = expectedSequence == ANY ? 0 : (short) (sequence - expectedSequence);
    if (ahead < 0 && ahead >= -REPEAT_WINDOW) {
      repeated++;
      return false;
    }
    lost += Math.max(0, ahead);
    expectedSequence = (sequence + 1) & 0xFFFF;
    return true;
  }

  private void decodeWaiting() {
    while (decoder != null && !waiting.isEmpty()) {
      byte[] payload = waiting.remove();
      short[] samples;
      try {
        samples = decoder.decode(payload);
      } catch (RuntimeException e) {
        // Whatever a decoder makes of a peer's bytes, it costs only that packet.
        countDamaged();
        history.dropFragments();
        continue;
      }
      history.add(payload, samples.length > 0);
      if (samples.length > 0) {
        frames += samples.length / stream.format().channels();
        sinks.forEach(sink -> sink.write(stream.device(), stream.format(), samples));
      }
    }
  }

  private void countDamaged() {
    damaged++;
    context.count("damaged-packets");
  }

  private AudioCodec.@Nullable Decoder newDecoder(AudioCodec from) {
    AudioCodec.Decoder fresh = null;
    try {
      fresh = from.decoder(stream.codecInfo());
      history.replay(fresh);
    } catch (RuntimeException | LinkageError e) {
      if (fresh == null) {
        LOG.log(
            Level.WARNING,
            "cannot decode " + stream.codecName() + " from " + stream.device() + ": " + e);
        stream.close();
      }
    }
    return fresh;
  }
}
