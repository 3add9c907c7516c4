package bt.codec.sbc.frame;

import java.util.Locale;

/** How a bitpool is shared among subbands, in the order of the header's codes. */
public enum Allocation {
  LOUDNESS,
  SNR;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
