package bt.profile.avrcp.controller;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer.Listener;
import bt.api.media.RemotePlayer.Player;
import bt.api.state.Kept;
import bt.profile.avrcp.session.BrowsingChannel;
import bt.profile.avrcp.session.PeerFeatures;
import bt.profile.avrcp.transaction.Subscriptions;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.FolderItems;
import bt.profile.avrcp.wire.FolderItems.Page;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.Scope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One device's players and queue (AVRCP 1.6, 6.9 to 6.12). */
final class DeviceLists {
  private static final int MAX_ITEMS = 10_000;
  private static final int MAX_MEBIBYTES = 4;
  private static final Duration MAX_TIME = Duration.ofMinutes(5);
  private static final int MAX_READINGS = 3;
  private static final int UNKNOWN = -1;

  private record Addressed(int player, int uidCounter) {}

  private final Peer peer;
  private final Scheduler clock;
  private final BrowsingChannel browsing;
  private @Kept int addressed = UNKNOWN;
  private int browsed = UNKNOWN;
  private CompletableFuture<?> browsedAnswer = completedFuture(null);

  /** The last that the device told. It rejects a UID that comes with an older one. */
  private @Kept int uidCounter;

  DeviceLists(Peer peer) {
    this.peer = peer;
    this.clock = peer.context().scheduler();
    this.browsing = peer.session().browsing();
    Subscriptions subscriptions = peer.subscriptions();
    subscriptions.add(EventId.NOW_PLAYING, in -> true, told -> peer.tell(Listener::queueChanged));
    subscriptions.add(
        EventId.AVAILABLE_PLAYERS, in -> true, told -> peer.tell(Listener::playersChanged));
    subscriptions.add(
        EventId.ADDRESSED_PLAYER, in -> new Addressed(in.u16(), in.u16()), this::addressedIs);
    subscriptions.add(EventId.UIDS, ByteReader::u16, this::uidsChanged);
  }

  CompletableFuture<List<Player>> players() {
    return new Reading<>(Scope.PLAYERS, FolderItems::readPlayers)
        .rest()
        .thenCompose(
            players ->
                // Only a notification tells which is addressed.
                peer.subscriptions()
                    .renew(EventId.ADDRESSED_PLAYER)
                    .handle((done, failure) -> players.stream().map(this::marked).toList()));
  }

  CompletableFuture<Void> address(int player) {
    if (player < 0 || player > 0xFFFF) {
      return failedFuture(
          new BluetoothException(Reason.INVALID, "a player's id is from 0 to 65,535"));
    }
    return order(PduType.SET_ADDRESSED_PLAYER, ByteWriter.bigEndian().u16(player))
        .thenRun(() -> addressed = player);
  }

  CompletableFuture<List<QueueItem>> queue() {
    return browseAddressed()
        .thenCompose(done -> new Reading<>(Scope.NOW_PLAYING, FolderItems::readTracks).rest());
  }

  /** Devices name the track that plays only to one that browses. */
  CompletableFuture<Void> beginBrowsing() {
    return browsing.isOpen()
        ? completedFuture(null)
        : browseAddressed()
            .thenCompose(done -> page(Scope.NOW_PLAYING, 0, 0, FolderItems::readTracks))
            .thenAccept(page -> {});
  }

  void browsingChanged() {
    if (!browsing.isOpen()) {
      browsed = UNKNOWN;
    }
  }

  CompletableFuture<Void> playItem(long uid) {
    return order(
        PduType.PLAY_ITEM,
        ByteWriter.bigEndian().u8(Scope.NOW_PLAYING.id()).u64(uid).u16(uidCounter));
  }

  /** Some devices accept such a command and put the error in its status. */
  private CompletableFuture<Void> order(PduType type, ByteWriter parameters) {
    return peer.session()
        .features()
        .require(PeerFeatures::browsingObstacle)
        .thenCompose(allowed -> peer.ask(type, ByteReader::u8, parameters.toArray()))
        .thenAccept(
            status -> {
              if (status != ErrorStatus.SUCCESS) {
                throw new BluetoothException(Reason.REFUSED, type.title() + " " + rejected(status));
              }
            });
  }

  /**
   * Only the players may be listed before one is browsed (AVRCP 1.6, 6.9.3). One that has no files
   * refuses that and may still list its queue, so any answer will do.
   */
  private CompletableFuture<?> browseAddressed() {
    if (addressed != UNKNOWN
        && (addressed != browsed || browsedAnswer.isCompletedExceptionally())) {
      browsed = addressed;
      browsedAnswer =
          browsing
              .ask(
                  BrowseType.SET_BROWSED_PLAYER,
                  in -> true,
                  ByteWriter.bigEndian().u16(browsed).toArray())
              .exceptionallyCompose(
                  failure -> browsing.isOpen() ? completedFuture(false) : failedFuture(failure));
    }
    return browsedAnswer;
  }

  /** Empty beyond the list's end. */
  private <T> CompletableFuture<Optional<Page<T>>> page(
      Scope scope, int first, int last, Function<ByteReader, Page<T>> reader) {
    Function<ByteReader, Optional<Page<T>>> answer =
        in -> {
          int status = in.u8();
          if (status == ErrorStatus.RANGE_OUT_OF_BOUNDS.code()
              || status == ErrorStatus.NO_AVAILABLE_PLAYERS.code()) {
            return Optional.empty();
          }
          if (status != ErrorStatus.SUCCESS) {
            throw new BluetoothException(Reason.REFUSED, rejected(status));
          }
          Page<T> page = reader.apply(in);
          if (scope == Scope.NOW_PLAYING) {
            uidCounter = page.uidCounter();
          }
          return Optional.of(page).filter(some -> some.size() > 0);
        };
    return browsing.ask(
        BrowseType.GET_FOLDER_ITEMS, answer, FolderItems.request(scope, first, last));
  }

  private static String rejected(int status) {
    return "was rejected: " + ErrorStatus.describe(status);
  }

  private Player marked(Player player) {
    return new Player(player.id(), player.name(), player.state(), player.id() == addressed);
  }

  private void addressedIs(Addressed now) {
    addressed = now.player();
    uidCounter = now.uidCounter();
    peer.tell(Listener::playersChanged);
  }

  private void uidsChanged(int counter) {
    uidCounter = counter;
    peer.tell(Listener::queueChanged);
  }

  /** Reads a list page by page, and starts again if its UIDs change on the way. */
  private final class Reading<T> {
    private final Scope scope;
    private final Function<ByteReader, Page<T>> reader;
    private final List<T> items = new ArrayList<>();
    private final CompletableFuture<List<T>> result = new CompletableFuture<>();
    private final long start = clock.nanos();
    private int bytes;
    private int next;
    private int firstCounter;
    private int readings = 1;

    Reading(Scope scope, Function<ByteReader, Page<T>> reader) {
      this.scope = scope;
      this.reader = reader;
    }

    /** One future for all pages: a chain of thousands would complete recursively. */
    CompletableFuture<List<T>> rest() {
      page(scope, next, MAX_ITEMS - 1, this::read)
          .whenComplete(
              (page, failure) -> {
                if (failure != null) {
                  result.completeExceptionally(failure);
                } else {
                  page.ifPresentOrElse(this::add, this::finish);
                }
              });
      return result;
    }

    private Page<T> read(ByteReader page) {
      bytes += page.remaining();
      if (bytes > MAX_MEBIBYTES << 20) {
        throw new BluetoothException(
            Reason.FAILED, "gave a list of over " + MAX_MEBIBYTES + " MiB");
      }
      if (clock.nanos() - start > MAX_TIME.toNanos()) {
        throw new BluetoothException(
            Reason.TIMEOUT,
            "did not reach the list's end within " + MAX_TIME.toMinutes() + " minutes");
      }
      return reader.apply(page);
    }

    private void add(Page<T> page) {
      if (next == 0 || page.uidCounter() == firstCounter) {
        firstCounter = page.uidCounter();
        next += page.size();
        items.addAll(page.items());
      } else if (readings++ < MAX_READINGS) {
        next = 0;
        bytes = 0;
        items.clear();
      } else {
        result.completeExceptionally(
            new BluetoothException(Reason.BUSY, "the list keeps changing while it is read"));
        return;
      }
      if (next < MAX_ITEMS) {
        rest();
      } else {
        finish();
      }
    }

    private void finish() {
      result.complete(items.stream().limit(MAX_ITEMS).toList());
    }
  }
}
