package bt.itest.sample.counting;

import static bt.api.sdp.DataElement.sequence;
import static bt.api.sdp.DataElement.u8;
import static bt.api.sdp.DataElement.uuid;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.protocol.RequiresProtocol;
import bt.api.sdp.ServiceRecord;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import java.util.Arrays;
import java.util.UUID;
import org.osgi.service.component.annotations.Component;

/** Returns each byte with its position in the stream added, so that lost state shows. */
@Component
@BluetoothProfile(name = "counting", bearer = Bearer.CLASSIC)
@RequiresProtocol(Endpoint.RFCOMM)
public final class CountingProfile implements Profile {
  public static final String SERVICE = "6c1f0e52-7b0a-4d43-9d55-3a8f2c41b7e9";

  @Override
  public RunningProfile start(ProfileContext context) {
    return context.keep("streams", new Streams(context));
  }

  private static final class Streams implements RunningProfile {
    private final @Kept KeptMap<Channel, Stream> open = new KeptMap<>(Stream::new);

    Streams(ProfileContext context) {
      int channel = context.listen(Endpoint.rfcomm(), open::obtain).place();
      context.addRecord(
          ServiceRecord.of("Counting", UUID.fromString(SERVICE))
              .with(
                  ServiceRecord.PROTOCOLS,
                  sequence(sequence(uuid(0x0100)), sequence(uuid(0x0003), u8(channel)))));
    }

    private final class Stream implements Channel.Handler {
      private final Channel channel;
      private @Kept int position;

      Stream(Channel channel) {
        this.channel = channel;
      }

      @Override
      public void received(byte[] packet) {
        for (int i = 0; i < packet.length; i++) {
          packet[i] = (byte) (packet[i] + position++ % 251);
        }
        for (int from = 0; from < packet.length; from += channel.mtu()) {
          int to = Math.min(packet.length, from + channel.mtu());
          if (!channel.send(Arrays.copyOfRange(packet, from, to))) {
            channel.abort(new BluetoothException(Reason.BUSY, "the answer does not fit"));
          }
        }
        writable();
      }

      /** Reads no more while its answers wait. */
      @Override
      public void writable() {
        boolean behind = channel.queued() >= 8;
        channel.setPaused(behind);
        if (behind) {
          channel.requestWritable();
        }
      }

      @Override
      public void closed(String reason) {
        open.remove(channel);
      }
    }
  }
}
