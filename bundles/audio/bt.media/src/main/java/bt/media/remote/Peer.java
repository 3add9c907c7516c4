package bt.media.remote;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.command.Invocation;
import bt.api.media.RemotePlayer;
import bt.api.media.RemoteVolume;
import bt.media.Words;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** Asks one device, through the profiles, for one use of a command. */
record Peer(Invocation invocation, Address address) {
  private static final Duration RETRY_PAUSE = Duration.ofMillis(50);
  private static final int MOST_TRIES = 100;

  <T> T askPlayer(BiFunction<RemotePlayer, Address, CompletableFuture<T>> request)
      throws InterruptedException {
    return ask(RemotePlayer.class, "avrcp-controller", request);
  }

  <T> T askVolume(BiFunction<RemoteVolume, Address, CompletableFuture<T>> request)
      throws InterruptedException {
    return ask(RemoteVolume.class, "avrcp-target", request);
  }

  /** A profile that is connected to the device and yet not ready is being updated: asks again. */
  private <S, T> T ask(
      Class<S> type, String profile, BiFunction<S, Address, CompletableFuture<T>> request)
      throws InterruptedException {
    for (int tries = 1; ; tries++) {
      try {
        return invocation.await(request.apply(serviceOf(type, profile), address));
      } catch (BluetoothException e) {
        if (e.reason() != BluetoothException.Reason.NOT_READY
            || tries == MOST_TRIES
            || !isConnected(profile)) {
          throw e;
        }
      }
      Thread.sleep(RETRY_PAUSE.toMillis());
    }
  }

  private boolean isConnected(String profile) {
    return invocation
        .adapter()
        .device(address)
        .filter(known -> known.connectedProfiles().contains(profile))
        .isPresent();
  }

  private <T> T serviceOf(Class<T> type, String profile) {
    return invocation.services(type).stream()
        .findFirst()
        .orElseThrow(() -> Words.notRunning(invocation.adapter(), profile));
  }
}
