package bt.profile.a2dp.stream;

import bt.api.audio.PcmFormat;
import bt.profile.a2dp.avdtp.Capabilities;

/** What a stream is set to, with the audio format that it stands for. */
record Configuration(Capabilities capabilities, PcmFormat format) {}
