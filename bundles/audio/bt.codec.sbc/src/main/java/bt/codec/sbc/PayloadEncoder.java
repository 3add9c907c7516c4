package bt.codec.sbc;

import bt.api.BluetoothException;
import bt.api.audio.AudioCodec;
import bt.codec.sbc.frame.FrameEncoder;
import bt.codec.sbc.frame.FrameHeader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Fills each media payload with whole frames, or splits one frame if not even that fits. */
final class PayloadEncoder implements AudioCodec.Encoder {
  private final int lowestBitpool;
  private final int highestBitpool;
  private final FrameEncoder encoder;
  private final int room;
  private FrameHeader header;

  PayloadEncoder(FrameHeader header, int lowestBitpool, int maxPayload) {
    this.lowestBitpool = lowestBitpool;
    this.highestBitpool = header.bitpool();
    this.header = header;
    this.encoder = new FrameEncoder(header);
    this.room = maxPayload - PayloadHeader.SIZE;
    if ((long) room * PayloadHeader.COUNT < header.frameLength()) {
      throw new BluetoothException(
          BluetoothException.Reason.UNSUPPORTED,
          "SBC frames of " + header.frameLength() + " bytes do not fit payloads of " + maxPayload);
    }
  }

  @Override
  public int framesPerCall() {
    return frameCount() * header.pcmFrames();
  }

  @Override
  public List<byte[]> encode(short[] samples) {
    int length = header.frameLength();
    int frameCount = frameCount();
    byte[] payload = new byte[PayloadHeader.SIZE + frameCount * length];
    payload[0] = (byte) frameCount;
    for (int i = 0; i < frameCount; i++) {
      encoder.encode(samples, i * header.samples(), payload, PayloadHeader.SIZE + i * length);
    }
    return length <= room ? List.of(payload) : split(payload);
  }

  @Override
  public void limitBitRate(int percent) {
    int share = Math.min(highestBitpool, highestBitpool * percent / 100);
    header = header.withBitpool(Math.max(lowestBitpool, share));
    encoder.setBitpool(header.bitpool());
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("bitpool", header.bitpool(), "bitRate", header.bitRate());
  }

  private int frameCount() {
    return Math.max(1, Math.min(room / header.frameLength(), PayloadHeader.COUNT));
  }

  private List<byte[]> split(byte[] payload) {
    List<byte[]> fragments = new ArrayList<>();
    for (int from = PayloadHeader.SIZE; from < payload.length; from += room) {
      int left = payload.length - from;
      int remaining = (left + room - 1) / room;
      byte[] fragment = new byte[PayloadHeader.SIZE + Math.min(left, room)];
      int starting = fragments.isEmpty() ? PayloadHeader.STARTING : 0;
      int last = remaining == 1 ? PayloadHeader.LAST : 0;
      fragment[0] = (byte) (PayloadHeader.FRAGMENTED | starting | last | remaining);
      System.arraycopy(payload, from, fragment, PayloadHeader.SIZE, Math.min(left, room));
      fragments.add(fragment);
    }
    return fragments;
  }
}
