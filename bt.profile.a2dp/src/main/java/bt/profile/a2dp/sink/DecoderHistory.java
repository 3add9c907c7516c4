package bt.profile.a2dp.sink;

import bt.api.state.Kept;
import java.util.ArrayList;
import java.util.List;

/** The payloads that bring a new decoder to where the last one stood, so that there is no click. */
@Kept
final class DecoderHistory {
  /** More than SBC's 15. */
  private static final int FRAGMENT_LIMIT = 32;

  /** Those that gave the last audio, then the fragments that have come since. */
  private final List<byte[]> payloads = new ArrayList<>();

  private int fragments;

  void add(byte[] payload, boolean gaveAudio) {
    if (gaveAudio) {
      payloads.subList(0, payloads.size() - fragments).clear();
      payloads.add(payload);
      fragments = 0;
    } else if (fragments < FRAGMENT_LIMIT) {
      payloads.add(payload);
      fragments++;
    }
  }

  /** A damaged payload has ended the frame that was being joined. */
  void dropFragments() {
    payloads.subList(payloads.size() - fragments, payloads.size()).clear();
    fragments = 0;
  }

  void clear() {
    payloads.clear();
    fragments = 0;
  }

  List<byte[]> payloads() {
    return List.copyOf(payloads);
  }
}
