package bt.itest.sample.acme;

import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import java.io.IOException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * The transport {@code acme:LABEL}: a virtual controller, with the firmware of {@link AcmeChip} in
 * front.
 */
@Component(property = Transport.SCHEME + "=acme")
public final class AcmeTransport implements Transport {
  private final Transport radio;

  @Activate
  public AcmeTransport(@Reference(target = "(" + Transport.SCHEME + "=virtual)") Transport radio) {
    this.radio = radio;
  }

  @Override
  public HciPort open(String spec, HciPort.Receiver host) throws IOException {
    AcmeChip chip = new AcmeChip(host);
    HciPort controller = radio.open(spec.replaceFirst("acme", "virtual"), chip);
    return new HciPort() {
      @Override
      public void send(HciPacket packet) {
        if (!chip.takes(packet)) {
          controller.send(packet);
        }
      }

      @Override
      public void close() {
        controller.close();
      }
    };
  }
}
