package bt.demo;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ScanMode;
import bt.api.audio.AudioOutput;
import bt.api.gatt.GattSubscription;
import bt.api.media.MediaKey;
import bt.api.media.Playback.State;
import bt.api.media.RemotePlayer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** The demo's steps, in order. Each waits for what the car's or the phone's adapter reports. */
record Story(
    Stage stage, Cabin cabin, Phone phone, VirtualAdapter phoneSide, VirtualAdapter carSide) {
  static final String UPDATED_BUNDLE = "bt.profile.a2dp";

  private static final Duration SEARCH = Duration.ofSeconds(10);
  private static final Duration PAUSE = Duration.ofSeconds(1);
  private static final Duration INSTALL_AT = Tune.BAR.plusMillis(300);
  private static final Duration AFTERMATH = Duration.ofMillis(200);
  private static final int LINE_TO_PAUSE_IN = 2;

  void tell(BackgroundCommand play, LyricsBundle lyrics, BackgroundCommand update)
      throws IOException, InterruptedException {
    stage.until(
        "both adapters exist",
        () -> phoneSide.adapter().isPresent() && carSide.adapter().isPresent());
    Adapter adapter = phoneSide.adapter().orElseThrow();
    turnOn(adapter);
    meet(adapter, find(adapter));
    PulseApp pulse = new PulseApp(stage);
    pulse.find(phoneSide);
    Registration subscription = phoneSide.publish(GattSubscription.class, pulse);
    CompletableFuture<Void> played = play.start();
    stage.dependOn(played);
    install(lyrics);
    Address source = adapter.status().address().orElseThrow();
    update(update, source);
    pauseAndPlay(source);
    stage.await("the song ends", played);
    subscription.close();
    check(pulse.readings() > 0, "no heart rate came while the song played");
    stage.until("the car has heard the whole song", () -> hasHeard(Tune.LENGTH));
    List<String> shown = cabin.lines();
    check(
        shown.equals(
            Tune.LINES.subList(Math.max(0, Tune.LINES.size() - shown.size()), Tune.LINES.size())),
        "the car showed the wrong lines: " + shown);
    stage.await("the adapter is off", adapter.disable());
    sayStates(AdapterState.OFF);
  }

  private void turnOn(Adapter adapter) throws IOException, InterruptedException {
    stage.await("the adapter is on", adapter.enable());
    sayStates(AdapterState.ON);
    List<ProfileStatus> profiles = adapter.status().profiles();
    stage.say(
        "phone",
        profiles.stream()
            .filter(profile -> profile.state() == ProfileStatus.State.RUNNING)
            .map(ProfileStatus::name)
            .collect(Collectors.joining(", ", "runs the profiles ", "")));
  }

  private void sayStates(AdapterState last) throws IOException, InterruptedException {
    stage.until("the adapter reports " + last, () -> phone.hasReached(last));
    stage.say("phone", phone.takeStates());
  }

  private Device find(Adapter adapter) throws IOException, InterruptedException {
    Adapter car = carSide.adapter().orElseThrow();
    stage.await("the car is on", car.enable());
    stage.until("the car is discoverable", () -> car.status().scanMode() == ScanMode.DISCOVERABLE);
    CompletableFuture<Device> found = new CompletableFuture<>();
    CompletableFuture<Void> search =
        adapter.inquire(SEARCH, sighting -> found.complete(sighting.device()));
    stage.await("the car is found", CompletableFuture.anyOf(found, search));
    search.cancel(false);
    check(found.isDone(), "the search did not find the car");
    return found.join();
  }

  private void meet(Adapter adapter, Device car) throws IOException, InterruptedException {
    stage.say("phone", "finds " + car.name().orElse("a device") + " at " + car.address());
    stage.await("the car is paired", adapter.pair(car.address()));
    check(!phone.passkey().isEmpty(), "the pairing compared no code");
    stage.say("both", "show the code " + phone.passkey() + " and pair");
    stage.await("the car is connected", adapter.connect(car.address()));
    stage.until("there is an audio stream", () -> route().isPresent());
    AudioOutput.Route route = route().orElseThrow();
    stage.say(
        "phone",
        "streams %s at %d Hz"
            .formatted(route.codec().toUpperCase(Locale.ROOT), route.format().sampleRate()));
  }

  private void install(LyricsBundle lyrics) throws IOException, InterruptedException {
    stage.until("the car shows the title", () -> cabin.display().title().equals(Tune.TITLE));
    stage.until("the car hears the song", () -> hasHeard(INSTALL_AT));
    stage.say("phone", "installs the bundle " + LyricsBundle.NAME + " while the song plays");
    lyrics.install();
  }

  private void update(BackgroundCommand install, Address source)
      throws IOException, InterruptedException {
    stage.until("the car shows a lyric line", () -> !cabin.lines().isEmpty());
    Reception before = reception(source);
    cabin.gaps().restart();
    stage.say("phone", "updates the bundle " + UPDATED_BUNDLE + " while the song plays");
    stage.await("the bundle is updated", install.start());
    Duration goneOn = cabin.heard().plus(AFTERMATH);
    stage.until("the song goes on", () -> hasHeard(goneOn) || hasHeard(Tune.LENGTH));
    Reception during = reception(source).since(before);
    check(!cabin.gaps().wasStopped(), "the update stopped the stream");
    stage.say(
        "car",
        String.format(
            Locale.ROOT,
            "measures a pause of %d ms between packets (usually %d ms), and %d lost frames of %d",
            cabin.gaps().longest().toMillis(),
            cabin.gaps().usual().toMillis(),
            during.lostFrames(),
            during.frames() + during.lostFrames()));
  }

  private Reception reception(Address source) throws IOException, InterruptedException {
    Adapter car = carSide.adapter().orElseThrow();
    return Reception.in(stage.await("the car gives its counters", car.dump()), source);
  }

  private void pauseAndPlay(Address source) throws IOException, InterruptedException {
    stage.until(
        "the car shows the lyrics",
        () -> Tune.LINES.indexOf(cabin.display().title()) >= LINE_TO_PAUSE_IN);
    stage.linger(Tune.BAR.dividedBy(4));
    press(source, MediaKey.PAUSE, State.PAUSED);
    stage.linger(PAUSE.dividedBy(2));
    Duration heard = cabin.heard();
    stage.linger(PAUSE.dividedBy(2));
    check(cabin.heard().equals(heard), "the song went on while it was paused");
    press(source, MediaKey.PLAY, State.PLAYING);
  }

  private void press(Address source, MediaKey key, State effect)
      throws IOException, InterruptedException {
    String name = key.name().toLowerCase(Locale.ROOT);
    stage.say("car", "presses " + name);
    List<RemotePlayer> remotes = carSide.services(RemotePlayer.class);
    check(!remotes.isEmpty(), "the car's avrcp-controller is not running");
    stage.await("the phone accepts " + name, remotes.get(0).press(source, key));
    stage.until("the car shows " + effect, () -> cabin.display().state() == effect);
  }

  private Optional<AudioOutput.Route> route() {
    return phoneSide.services(AudioOutput.class).stream().findFirst().flatMap(AudioOutput::active);
  }

  private boolean hasHeard(Duration length) {
    return cabin.heard().compareTo(length) >= 0;
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new BluetoothException(Reason.FAILED, "the demo failed: " + otherwise);
    }
  }
}
