package bt.codec.sbc;

import bt.codec.sbc.frame.FrameHeader;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Declares the codec's settings, so that the command line knows them. */
@ObjectClassDefinition(id = "bt.settings.sbc", pid = "bt.settings.sbc", name = "SBC codec")
@interface SbcSettings {
  String BITPOOL_MAX = "a2dp.bitpool.max";

  /** A2DP's "high quality" for joint stereo, which every sink must take. */
  int HIGH_QUALITY_BITPOOL = 53;

  @AttributeDefinition(
      name = "Highest SBC bitpool",
      description =
          "The highest SBC bitpool to send, unless a device takes none so low."
              + " More sounds better and takes more air time. Applies from the next connection.",
      min = "" + FrameHeader.MIN_BITPOOL,
      max = "" + FrameHeader.MAX_BITPOOL,
      required = false)
  int a2dp_bitpool_max() default HIGH_QUALITY_BITPOOL;
}
