package bt.example.pulse;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.gatt.GattSubscription;
import bt.api.io.ByteReader;
import java.util.UUID;
import org.osgi.service.component.annotations.Component;

/** Logs a sensor's heart rate, through lost links and restarts. */
@Component(property = "bt.adapter=default")
public final class Pulse implements GattSubscription {
  @Override
  public Address device() {
    return Address.parse("02:BD:11:11:4D:58");
  }

  @Override
  public UUID characteristic() {
    return Uuids.of(0x2A37);
  }

  @Override
  public void received(byte[] value) {
    ByteReader in = ByteReader.littleEndian(value);
    int rate = (in.u8() & 1) == 0 ? in.u8() : in.u16();
    System.getLogger("pulse").log(System.Logger.Level.INFO, rate + " bpm");
  }
}
