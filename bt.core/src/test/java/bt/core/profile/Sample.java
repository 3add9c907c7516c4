package bt.core.profile;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.io.ByteReader;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.sdp.ServiceRecord;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.testkit.Hex;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;

/** A profile that keeps its channels, answers each packet with their count, and notes all. */
final class Sample implements Profile, RunningProfile {
  static final UUID SERVICE = UUID.fromString("5a3b1e00-0000-4000-8000-000000000001");
  static final int PSM = 0x1001;

  final List<String> heard = new CopyOnWriteArrayList<>();
  @Kept final KeptMap<Channel, Served> served = new KeptMap<>(Served::new);
  private final Endpoint endpoint;
  ProfileContext context;
  Alarm alarm;
  int place;

  Sample() {
    this(Endpoint.l2cap(PSM));
  }

  Sample(Endpoint endpoint) {
    this.endpoint = endpoint;
  }

  @Override
  public RunningProfile start(ProfileContext given) {
    context = given;
    alarm = context.alarm("alarm", () -> heard.add("alarm"));
    place = context.listen(endpoint, served::obtain).place();
    context.addRecord(ServiceRecord.of("Sample", SERVICE));
    return context.keep("sample", this);
  }

  Channel channel() {
    return served.keySet().iterator().next();
  }

  final class Served implements Channel.Handler {
    private final Channel channel;
    @Kept private byte count;

    Served(Channel channel) {
      this.channel = channel;
    }

    @Override
    public void received(byte[] packet) {
      ByteReader.littleEndian(packet).u16();
      heard.add(Hex.of(packet));
      channel.send(new byte[] {++count});
    }

    @Override
    public void writable() {
      heard.add("writable");
    }

    @Override
    public void closed(String reason) {
      heard.add(reason);
      served.remove(channel);
    }

    @Override
    public void failed(BluetoothException cause) {
      closed("failed: " + cause.getMessage());
    }
  }
}
