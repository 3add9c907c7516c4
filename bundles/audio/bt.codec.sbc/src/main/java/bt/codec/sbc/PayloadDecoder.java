package bt.codec.sbc;

import bt.api.audio.AudioCodec;
import bt.api.audio.PcmFormat;
import bt.api.io.MalformedPacketException;
import bt.codec.sbc.frame.FrameDecoder;
import bt.codec.sbc.frame.FrameHeader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decodes media payloads, and joins the fragments of a frame that was split. */
final class PayloadDecoder implements AudioCodec.Decoder {
  private static final short[] NOTHING_YET = {};

  private final PcmFormat format;
  private final FrameDecoder decoder = new FrameDecoder();
  private final List<FrameHeader> headers = new ArrayList<>();
  private final byte[] fragments = new byte[FrameHeader.MAX_FRAME_LENGTH];
  private @Nullable FrameHeader latest;
  private int gathered;
  private int fragmentsToCome;

  PayloadDecoder(PcmFormat format) {
    this.format = format;
  }

  @Override
  public short[] decode(byte[] payload) {
    // Whatever does not continue a split frame ends it.
    int expected = fragmentsToCome;
    fragmentsToCome = 0;
    if (payload.length <= PayloadHeader.SIZE) {
      throw new MalformedPacketException("an SBC payload is empty");
    }
    // The count of whole frames is not needed, and it wraps if a source packs more than 15.
    return (payload[0] & PayloadHeader.FRAGMENTED) == 0
        ? decodeFrames(payload, PayloadHeader.SIZE, payload.length)
        : gather(payload, expected);
  }

  private short[] gather(byte[] payload, int expected) {
    int remaining = payload[0] & PayloadHeader.COUNT;
    if ((payload[0] & PayloadHeader.STARTING) != 0) {
      gathered = 0;
    } else if (expected == 0 || remaining != expected) {
      throw new MalformedPacketException("a fragment of an SBC frame is missing");
    }
    int length = payload.length - PayloadHeader.SIZE;
    if (length > fragments.length - gathered) {
      throw new MalformedPacketException("the fragments are longer than any SBC frame");
    }
    System.arraycopy(payload, PayloadHeader.SIZE, fragments, gathered, length);
    gathered += length;
    if ((payload[0] & PayloadHeader.LAST) != 0 || remaining <= 1) {
      return decodeFrames(fragments, 0, gathered);
    }
    fragmentsToCome = remaining - 1;
    return NOTHING_YET;
  }

  /** Checks all frames before decoding any, so that a damaged payload leaves the filters alone. */
  private short[] decodeFrames(byte[] bytes, int start, int end) {
    headers.clear();
    int sampleCount = 0;
    int from = start;
    while (from < end) {
      FrameHeader header = headerAt(bytes, from, end);
      headers.add(header);
      sampleCount += header.samples();
      from += header.frameLength();
    }
    short[] samples = new short[sampleCount];
    from = start;
    int to = 0;
    for (FrameHeader header : headers) {
      decoder.decode(header, bytes, from, samples, to);
      from += header.frameLength();
      to += header.samples();
    }
    return samples;
  }

  private FrameHeader headerAt(byte[] bytes, int from, int end) {
    FrameHeader header = FrameHeader.ofFrame(bytes, from, end, latest);
    if (header == null) {
      throw new MalformedPacketException("an SBC frame is damaged or cut short");
    }
    if (!header.has(format)) {
      throw new MalformedPacketException("an SBC frame lacks the configured rate or channels");
    }
    latest = header;
    return header;
  }
}
