package bt.profile.avrcp.session;

import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.AvctpMessage;
import java.util.List;

/** Puts whole messages on a channel. */
final class Outbox {
  private final ProfileContext context;
  private final Channel channel;

  Outbox(ProfileContext context, Channel channel) {
    this.context = context;
    this.channel = channel;
  }

  boolean send(int label, AvcFrame frame) {
    return send(AvctpMessage.of(label, frame));
  }

  /** Sends all of the message or, if the channel has no room for that, counts it as dropped. */
  boolean send(AvctpMessage message) {
    List<byte[]> packets = message.toPackets(channel.mtu());
    if (channel.queued() + packets.size() > Channel.QUEUE_LIMIT) {
      context.count("dropped");
      return false;
    }
    packets.forEach(channel::send);
    return true;
  }

  /** Whether nothing waits in the channel. If something does, its handler hears when that goes. */
  boolean awaitIdle() {
    if (channel.queued() == 0) {
      return true;
    }
    channel.requestWritable();
    return false;
  }
}
