package bt.itest;

import bt.itest.harness.HeadUnit;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import org.junit.jupiter.api.BeforeEach;

/** A phone and a car with their audio profiles, bonded but not yet connected. */
abstract class PhoneAndCar extends InFelix {
  Node phone;
  Node car;
  HeadUnit unit;

  @BeforeEach
  final void pair() {
    phone = rig.on("phone", "profiles=a2dp-source,avrcp-target");
    car = rig.on("car", "profiles=a2dp-sink,avrcp-controller");
    unit = HeadUnit.in(car);
    phone.pairWith(car);
  }
}
