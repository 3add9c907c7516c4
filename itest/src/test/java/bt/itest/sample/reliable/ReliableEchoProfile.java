package bt.itest.sample.reliable;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Component;

/** Returns every packet, on channels in enhanced retransmission mode that either side opens. */
@Component
@BluetoothProfile(name = "reliable-echo", bearer = Bearer.CLASSIC)
public final class ReliableEchoProfile implements Profile {
  public static final int PSM = 0x1003;
  public static final int MTU = 8000;

  @Override
  public RunningProfile start(ProfileContext context) {
    List<Channel> channels = new ArrayList<>();
    Channel.Acceptor echo =
        channel -> {
          channels.add(channel);
          context.setConnected(channel.peer(), true);
          return channel::send;
        };
    context.listenReliable(PSM, MTU, echo);
    return new RunningProfile() {
      @Override
      public boolean connectsTo(Set<UUID> peerServices) {
        return true;
      }

      @Override
      public CompletableFuture<Void> connect(Address device) {
        return context.connectReliable(device, PSM, MTU, echo).thenAccept(channel -> {});
      }

      @Override
      public Optional<Handover> handOver() {
        return Optional.of(new Handover(1, new byte[] {(byte) channels.size()}, channels));
      }

      @Override
      public boolean readsHandover(int version) {
        return true;
      }

      @Override
      public void takeOver(Inheritance inheritance) {
        for (int i = 0; i < inheritance.state()[0]; i++) {
          inheritance.adopt(i, echo);
        }
      }
    };
  }
}
