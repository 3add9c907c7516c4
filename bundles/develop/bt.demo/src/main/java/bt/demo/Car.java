package bt.demo;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Watchers;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.ScanMode;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer;
import bt.api.media.Track;
import bt.api.media.VolumeControl;
import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A car's head unit: an application on an adapter of its own, which knows only what comes by air.
 */
final class Car
    implements AudioSink, VolumeControl, RemotePlayer.Listener, PairingAgent, AdapterListener {
  static final String ID = "car";

  /**
   * Audio/video, car audio, with the service bits for audio and rendering (Assigned Numbers, 2.8).
   */
  private static final String DEVICE_CLASS = "240420";

  /** What someone in the car sees and hears. No method may block. */
  interface Driver {
    void seesPasskey(String digits);

    void seesDisplay(Display display);

    default void hears(PcmFormat format, short[] samples) {}

    default void hearsStop() {}
  }

  /** What the car's display shows. */
  record Display(String title, String artist, Playback.State state) {
    static final Display BLANK = new Display("", "", Playback.State.STOPPED);

    String text() {
      return artist.isEmpty() ? title : title + "  ·  " + artist;
    }
  }

  private final Driver driver;
  private final Watchers watchers = new Watchers();
  private final AtomicReference<Display> display = new AtomicReference<>(Display.BLANK);
  private volatile int volume = MAX / 2;

  Car(Driver driver) {
    this.driver = driver;
  }

  /** Wires the car to its adapter, and turns that on with these further settings. */
  void start(VirtualAdapter adapter, Map<String, String> more) throws IOException {
    adapter.publish(AudioSink.class, this);
    adapter.publish(VolumeControl.class, this);
    adapter.publish(RemotePlayer.Listener.class, this);
    adapter.publish(PairingAgent.class, this);
    adapter.publish(AdapterListener.class, this);
    Map<String, String> settings = new HashMap<>(more);
    settings.put("name", "Car");
    settings.put("class", DEVICE_CLASS);
    settings.put("profiles", "a2dp-sink,avrcp-controller");
    adapter.configure(settings);
  }

  static String digitsOf(int passkey) {
    return String.format(Locale.ROOT, "%06d", passkey);
  }

  @Override
  public void event(Adapter adapter, Event event) {
    AdapterStatus status = adapter.status();
    if (status.state() == AdapterState.ON && status.scanMode() != ScanMode.DISCOVERABLE) {
      adapter.openPairingWindow(VirtualAdapter.ALWAYS);
    }
  }

  @Override
  public IoCapability ioCapability() {
    return IoCapability.DISPLAY_YES_NO;
  }

  @Override
  public CompletableFuture<Boolean> confirm(Device device, int passkey) {
    driver.seesPasskey(digitsOf(passkey));
    return completedFuture(true);
  }

  @Override
  public void playbackChanged(Address device, Playback playback) {
    Track track = playback.track().orElse(Track.titled(""));
    Display next = new Display(track.title(), track.artist(), playback.state());
    if (!display.getAndSet(next).equals(next)) {
      driver.seesDisplay(next);
    }
  }

  @Override
  public void write(Address device, PcmFormat format, short[] samples) {
    driver.hears(format, samples);
  }

  @Override
  public void stopped(Address device) {
    driver.hearsStop();
  }

  @Override
  public int volume() {
    return volume;
  }

  @Override
  public void setVolume(int level) {
    volume = Math.max(0, Math.min(MAX, level));
    watchers.changed();
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }
}
