package bt.media;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.audio.PcmFormat;
import bt.api.media.Playback;
import bt.api.media.Track;
import java.time.Duration;
import java.util.Locale;

/** How the media commands word things for people. */
public final class Words {
  private Words() {}

  /** Such as {@code 3:07}. A time before the start is {@code 0:00}. */
  public static String time(Duration time) {
    long seconds = Math.max(0, time.toSeconds());
    return String.format(Locale.ROOT, "%d:%02d", seconds / 60, seconds % 60);
  }

  /** Such as {@code 0:42 / 3:07}. */
  public static String progress(Duration position, Track track) {
    return time(position) + track.duration().map(length -> " / " + time(length)).orElse("");
  }

  /** Such as {@code Title - Artist}. */
  public static String song(Track track) {
    return track.artist().isEmpty() ? track.title() : track.title() + " - " + track.artist();
  }

  /** Such as {@code 44100 Hz stereo}. */
  public static String format(PcmFormat format) {
    return format.sampleRate() + " Hz " + (format.channels() == 1 ? "mono" : "stereo");
  }

  /** A line of a numbered list, with a star if it is the chosen one. */
  public static String row(boolean chosen, int number, String text) {
    return String.format(Locale.ROOT, "%s %3d  %s", chosen ? "*" : " ", number, text);
  }

  public static String state(Playback.State state) {
    return state.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  /** The device's alias, or else its name, or else its address. */
  public static String device(Adapter adapter, Address address) {
    return adapter
        .device(address)
        .flatMap(device -> device.alias().or(device::name))
        .orElse(address.toString());
  }

  /** The failure of a command whose profile is not there. */
  public static BluetoothException notRunning(Adapter adapter, String profile) {
    return new BluetoothException(
        BluetoothException.Reason.NOT_READY,
        adapter.status().state() == AdapterState.ON
            ? "the profile "
                + profile
                + " is not running; see 'bt status' and the setting 'profiles'"
            : "the adapter is not on; turn it on with 'bt on'");
  }
}
