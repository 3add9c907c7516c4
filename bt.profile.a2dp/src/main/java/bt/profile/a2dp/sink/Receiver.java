package bt.profile.a2dp.sink;

import bt.api.audio.AudioCodec;
import bt.api.audio.AudioCodec.Decoder;
import bt.api.audio.PcmFormat;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.a2dp.avdtp.MediaPacket;
import bt.profile.a2dp.service.Answer;
import bt.profile.a2dp.stream.Codec;
import bt.profile.a2dp.stream.MediaStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks one stream's packets, has them decoded one at a time, and passes the audio on. */
@Kept
final class Receiver implements MediaStream.MediaHandler {
  private static final Logger LOG = System.getLogger(Receiver.class.getName());
  private static final int ANY = -1;

  /** A number this far behind is a repeat. Further back, the source has begun to count anew. */
  private static final int REPEAT_WINDOW = 32;

  /** About a second of audio can wait while the codec is replaced. */
  private static final int LIMIT_WITHOUT_CODEC = 64;

  private final transient ProfileContext context;
  private final transient AudioSinks sinks;
  private final transient MediaStream stream;
  private final Deque<byte[]> waiting = new ArrayDeque<>();
  private final DecoderHistory history = new DecoderHistory();
  private @Nullable AudioCodec service;
  private @Nullable Decoder decoder;
  private byte[] codecInfo = {};

  /**
   * What the decoder was given last, until it answers. A late one, or an update, leaves it here.
   */
  private byte @Nullable [] unanswered;

  private transient boolean decoding;
  private boolean started;
  private int expectedSequence = ANY;
  private long packets;
  private long frames;
  private long lost;
  private long repeated;
  private long damaged;
  private long discarded;

  Receiver(ProfileContext context, AudioSinks sinks, MediaStream stream) {
    this.context = context;
    this.sinks = sinks;
    this.stream = stream;
    stream.setMediaHandler(this);
  }

  @Override
  public void received(byte[] bytes) {
    packets++;
    if (!stream.isStreaming()) {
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
      if (waiting.size() >= (decoder == null ? LIMIT_WITHOUT_CODEC : Guarded.QUEUE_LIMIT)) {
        waiting.remove();
        discarded++;
      }
      waiting.add(packet.payload());
      decodeNext();
    }
  }

  void streamChanged() {
    if (!stream.isStreaming()) {
      expectedSequence = ANY;
    }
    decodeNext();
  }

  @Override
  public Map<String, Object> counters() {
    Map<String, Object> counters = new LinkedHashMap<>();
    counters.put("packets", packets);
    counters.put("frames", frames);
    counters.put("lost", lost);
    counters.put("repeated", repeated);
    counters.put("damaged", damaged);
    counters.put("discarded", discarded);
    return counters;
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

  /** What came before a Suspend is still decoded, and then the sinks hear of the stop. */
  private void decodeNext() {
    if (decoding) {
      return;
    }
    if (unanswered != null) {
      waiting.addFirst(unanswered);
      unanswered = null;
      service = null;
    }
    if (!Arrays.equals(codecInfo, stream.codecInfo())) {
      codecInfo = stream.codecInfo();
      stop();
    }
    started |= stream.isStreaming();
    Codec codec = stream.codec();
    if (codec == null) {
      service = null;
      decoder = null;
    } else if (started && codec.service() != service) {
      makeDecoder(codec);
    }
    Decoder used = decoder;
    if (codec != null && used != null && !waiting.isEmpty()) {
      byte[] payload = waiting.remove();
      PcmFormat format = stream.format();
      unanswered = payload;
      decoding = true;
      // The sinks get the samples later, when a decoder may have used its array again.
      codec.ask(() -> used.decode(payload).clone(), answer -> decoded(payload, format, answer));
    } else if (!stream.isStreaming()) {
      stop();
    }
  }

  private void decoded(byte[] payload, PcmFormat format, Answer<short[]> answer) {
    decoding = false;
    unanswered = answer.isLate() ? payload : null;
    short[] samples = answer.value();
    if (samples != null) {
      history.add(payload, samples.length > 0);
      if (samples.length > 0) {
        frames += samples.length / format.channels();
        sinks.write(stream.device(), format, samples);
      }
    } else if (answer.thrown() != null) {
      // Whatever a decoder makes of a peer's bytes, it costs only that packet.
      countDamaged();
      history.dropFragments();
    }
    decodeNext();
  }

  private void makeDecoder(Codec codec) {
    byte[] info = codecInfo;
    List<byte[]> last = history.payloads();
    decoder = codec.await(it -> warmedUp(it.decoder(info), last)).orElse(null);
    service = codec.isAway() ? null : codec.service();
    if (decoder == null && !codec.isAway()) {
      LOG.log(Level.WARNING, "cannot decode " + stream.codecName() + " from " + stream.device());
      stream.close();
    }
  }

  private static Decoder warmedUp(Decoder fresh, List<byte[]> last) {
    try {
      last.forEach(fresh::decode);
    } catch (RuntimeException e) {
      LOG.log(Level.DEBUG, "a new decoder refuses the last packet: " + e.getMessage());
    }
    return fresh;
  }

  void stop() {
    discarded += waiting.size();
    waiting.clear();
    service = null;
    decoder = null;
    history.clear();
    if (started) {
      started = false;
      sinks.stopped(stream.device());
    }
  }

  private void countDamaged() {
    damaged++;
    context.count("damaged-packets");
  }
}
