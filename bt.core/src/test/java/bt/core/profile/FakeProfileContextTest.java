package bt.core.profile;

import static bt.core.bench.Bench.PEER;

import bt.api.Registration;
import bt.api.profile.Profile;
import bt.testkit.FakeChannel;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeStack;
import bt.testkit.FakeSwap;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

class FakeProfileContextTest extends ProfileContextContract {
  @Override
  Host newHost(Path home) {
    return new FakeHost();
  }

  private record FakeEnd(FakeChannel channel) implements Host.Peer {
    @Override
    public void send(String packet) {
      channel.receive(packet);
    }

    @Override
    public List<String> take() {
      return channel.takeAll().stream().map(Hex::of).toList();
    }

    @Override
    public void close() {
      channel.closeFromPeer("closed by the device");
    }

    @Override
    public boolean isOpen() {
      return channel.isOpen();
    }
  }

  private static final class FakeHost implements Host {
    private final FakeStack stack = new FakeStack();
    private FakeProfileContext context;

    @Override
    public void start(Profile profile) {
      context = stack.start(profile);
    }

    @Override
    public void stop() {
      context.stop();
    }

    @Override
    public void update(Profile successor, Runnable meanwhile) {
      FakeSwap swap = stack.beginSwap(successor).park();
      meanwhile.run();
      context = swap.finish().get(0);
    }

    @Override
    public boolean holdsUpAnUpdate(Profile successor) {
      return !stack.beginSwap(successor).isReady();
    }

    @Override
    public void settle() {
      stack.settle();
    }

    @Override
    public void advance(Duration time) {
      stack.advance(time);
    }

    @Override
    public Peer open(int psm) {
      return new FakeEnd(stack.peer(PEER).open(psm));
    }

    @Override
    public Peer accept() {
      return new FakeEnd(stack.peer(PEER).takeConnect().accept());
    }

    @Override
    public void refuse() {
      stack.peer(PEER).takeConnect().refuse("no resources");
    }

    @Override
    public <T> Registration publish(Class<T> type, T service) {
      return stack.addService(type, service);
    }

    @Override
    public int records() {
      return stack.records().size();
    }

    @Override
    public long counter(String name) {
      return stack.counter(name);
    }
  }
}
