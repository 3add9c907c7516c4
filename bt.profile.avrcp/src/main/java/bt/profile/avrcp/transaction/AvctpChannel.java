package bt.profile.avrcp.transaction;

import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.AvctpMessage;
import java.util.List;
import java.util.function.Consumer;

/** Whole AVCTP messages on a control or a browsing channel. */
public final class AvctpChannel {
  private final ProfileContext context;
  private final Channel channel;

  public AvctpChannel(ProfileContext context, Channel channel) {
    this.context = context;
    this.channel = channel;
  }

  /** Passes a message on, unless it is for another profile, whose labels are not ours. */
  public void dispatch(
      byte[] whole, Consumer<AvctpMessage> responses, Consumer<AvctpMessage> commands) {
    AvctpMessage message = AvctpMessage.parse(whole);
    boolean ours = message.profile() == AvctpMessage.REMOTE_CONTROL;
    if (message.response() && ours) {
      responses.accept(message);
    } else if (message.response()) {
      context.count("unexpected");
    } else if (message.invalidProfile()) {
      context.count("malformed");
    } else if (ours) {
      commands.accept(message);
    } else {
      send(message.profileRefusal());
    }
  }

  public void respond(int label, AvcFrame response) {
    send(AvctpMessage.of(label, true, response.toBytes()));
  }

  /** Sends all of the message or, if the channel has no room for that, counts it as dropped. */
  public boolean send(AvctpMessage message) {
    List<byte[]> packets = message.toPackets(channel.mtu());
    if (channel.queued() + packets.size() > Channel.QUEUE_LIMIT) {
      context.count("dropped");
      return false;
    }
    packets.forEach(channel::send);
    return true;
  }

  /** Whether nothing waits in the channel. If something does, its handler hears when that goes. */
  public boolean awaitIdle() {
    if (channel.queued() == 0) {
      return true;
    }
    channel.requestWritable();
    return false;
  }
}
