package bt.profile.gatt;

import bt.api.gatt.GattService;
import bt.testkit.FakeChannel;
import java.util.List;

/** A second stack, whose server answers what the first one's client asks. */
final class Counterpart extends GattFixture {
  Counterpart(List<GattService> services) {
    services.forEach(this::publish);
  }

  /** What it sends in return. */
  List<byte[]> answer(byte[] pdu) {
    link().receive(pdu);
    return link().takeAll();
  }

  /** Passes PDUs both ways until neither side has any, and gives how many the client sent. */
  int serve(FakeChannel client) {
    int count = 0;
    for (; client.hasSent(); count++) {
      answer(client.take()).forEach(client::receive);
    }
    return count;
  }
}
