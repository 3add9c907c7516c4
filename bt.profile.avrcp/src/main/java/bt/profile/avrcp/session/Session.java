package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.wire.AvctpAssembler;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.EventId;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Map;

/** One device's control channel, on which each side both asks and answers. */
public final class Session implements Channel.Handler {
  private final ProfileContext context;
  private final Channel channel;
  private final AudioWatch audio;
  private final AvctpAssembler assembler = new AvctpAssembler();
  private final Map<Role, Party> parties = new EnumMap<>(Role.class);
  private final Requester requester;
  private final Peer peer;
  private final Notifications notifications;
  private final LongAnswers longAnswers;
  private final Responder responder;
  private final Browsing browsing;

  Session(ProfileContext context, Channel channel, AudioWatch audio) {
    this.context = context;
    this.channel = channel;
    this.audio = audio;
    Outbox outbox = new Outbox(context, channel);
    Collection<Party> present = parties.values();
    this.requester = new Requester(context, channel.peer(), outbox);
    this.peer =
        new Peer(
            context,
            channel.peer(),
            requester,
            events -> present.forEach(party -> party.peerOffers(events)),
            () -> browsing().closeIfUnfit());
    this.browsing = new Browsing(context, channel.peer(), present, peer);
    this.longAnswers =
        new LongAnswers(context.scheduler(), () -> notifications().changed(EventId.TRACK));
    this.notifications = new Notifications(context.scheduler(), outbox, present, peer, longAnswers);
    this.responder = new Responder(context, outbox, present, peer, notifications, longAnswers);
  }

  public Address device() {
    return channel.peer();
  }

  public Peer peer() {
    return peer;
  }

  /** For our commands. */
  public Requester requester() {
    return requester;
  }

  public Browsing browsing() {
    return browsing;
  }

  /** For the changes that the peer may want to hear of. */
  public Notifications notifications() {
    return notifications;
  }

  /** False once the device has left a long answer unread: answers must then fit one frame. */
  public boolean readsLongAnswers() {
    return longAnswers.areRead();
  }

  /** Whether we are the device's audio source. */
  public boolean playsOurAudio() {
    return audio.playsOurAudio(device());
  }

  @Override
  public void received(byte[] packet) {
    assembler.accept(packet).ifPresent(this::dispatch);
  }

  @Override
  public void writable() {
    notifications.flush();
  }

  @Override
  public void closed(String reason) {
    peer.close();
    notifications.close();
    longAnswers.close();
    browsing.close(reason);
    requester.close(reason);
  }

  void start() {
    peer.learn();
  }

  void add(Role role, Party party) {
    party.join();
    parties.put(role, party);
    peer.events().ifPresent(party::peerOffers);
    notifications.flush();
  }

  /** Takes a party that carries on from its predecessor. */
  void resume(Role role, Party party) {
    parties.put(role, party);
  }

  boolean hasParties() {
    return !parties.isEmpty();
  }

  Channel channel() {
    return channel;
  }

  /** Whether no request of ours waits for the device. */
  boolean isIdle() {
    return requester.isIdle() && !peer.isSearching() && browsing.isIdle();
  }

  void save(ByteWriter out) {
    assembler.save(out);
    requester.save(out);
    peer.save(out);
    notifications.save(out);
    longAnswers.save(out);
    responder.save(out);
  }

  void restore(ByteReader in) {
    assembler.restore(in);
    requester.restore(in);
    peer.restore(in);
    notifications.restore(in);
    longAnswers.restore(in);
    responder.restore(in);
    context.execute(notifications::flush);
  }

  void remove(Role role) {
    parties.remove(role);
  }

  Map<String, Object> dump() {
    return Map.of(
        "mtu",
        channel.mtu(),
        "peer",
        peer.dump(),
        "registered",
        notifications.dump(),
        "browsing",
        browsing.isOpen(),
        "continuation",
        longAnswers.areRead(),
        "commands",
        requester.dump());
  }

  private void dispatch(AvctpMessage message) {
    if (message.isForeignResponse()) {
      context.count("unexpected");
    } else if (message.response()) {
      requester.received(message);
    } else if (message.invalidProfile()) {
      context.count("malformed");
    } else {
      responder.received(message);
    }
  }
}
