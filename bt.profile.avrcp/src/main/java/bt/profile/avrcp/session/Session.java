package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.protocol.AvFragments;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.transaction.AvctpChannel;
import bt.profile.avrcp.transaction.Requester;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.EventId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** One device's control channel, on which each side both asks and answers. */
public final class Session implements Channel.Handler, Restorable {
  private final ProfileContext context;
  private final Channel channel;
  private final AvctpChannel avctp;
  private final Consumer<Session> ended;
  private final List<RoleHandler> handlers = new ArrayList<>();
  private final @Kept AvFragments fragments = AvctpMessage.fragments();
  private final @Kept Requester requester;
  private final @Kept PeerFeatures peer;
  private final @Kept Notifications notifications;
  private final @Kept Continuation continuation;
  private final @Kept Responder responder;
  private final @Kept BrowsingChannel browsing;
  private boolean closed;

  public Session(ProfileContext context, Channel channel, Consumer<Session> ended) {
    this.context = context;
    this.channel = channel;
    this.ended = ended;
    avctp = new AvctpChannel(context, channel);
    requester = new Requester(context, avctp);
    peer = new PeerFeatures(context, channel.peer(), requester, this::featuresLearnt);
    browsing = new BrowsingChannel(context, channel.peer(), handlers, peer);
    continuation =
        new Continuation(context.scheduler(), () -> notifications().changed(EventId.TRACK));
    notifications = new Notifications(context.scheduler(), avctp, handlers, peer, continuation);
    responder = new Responder(context, avctp, handlers, peer, notifications, continuation);
  }

  public Address device() {
    return channel.peer();
  }

  public PeerFeatures features() {
    return peer;
  }

  /** For our commands. */
  public Requester requester() {
    return requester;
  }

  public BrowsingChannel browsing() {
    return browsing;
  }

  /** For the changes that the peer may want to hear of. */
  public Notifications notifications() {
    return notifications;
  }

  /** False once the device has left a long answer unread: answers must then fit one frame. */
  public boolean readsLongAnswers() {
    return continuation.areRead();
  }

  /** Takes a role's handler, whether it is new or carries on from a predecessor. */
  public void add(RoleHandler handler) {
    handlers.add(handler);
  }

  public void remove(RoleHandler handler) {
    handlers.remove(handler);
  }

  public boolean hasHandlers() {
    return !handlers.isEmpty();
  }

  /** Whether no request of ours waits for the device. */
  public boolean isIdle() {
    return requester.isIdle() && browsing.isIdle();
  }

  @Override
  public void received(byte[] packet) {
    if (!closed) {
      fragments
          .join(packet)
          .ifPresent(message -> avctp.dispatch(message, requester::received, responder::received));
    }
  }

  @Override
  public void writable() {
    notifications.flush();
  }

  /** Also for this side to close it. */
  @Override
  public void closed(String reason) {
    if (!closed) {
      closed = true;
      channel.close();
      peer.close();
      notifications.close();
      continuation.close();
      browsing.close(reason);
      requester.close(reason);
      ended.accept(this);
    }
  }

  @Override
  public void restored() {
    context.execute(notifications::flush);
  }

  public Map<String, Object> dump() {
    return Map.of(
        "mtu", channel.mtu(),
        "peer", peer.dump(),
        "registered", notifications.dump(),
        "browsing", browsing.isOpen(),
        "continuation", continuation.areRead(),
        "commands", requester.dump());
  }

  private void featuresLearnt() {
    // A device can open the browsing channel before its records have been read.
    peer.browsingObstacle().ifPresent(browsing::drop);
    handlers.forEach(handler -> handler.subscriptions().follow(peer.events()));
  }
}
