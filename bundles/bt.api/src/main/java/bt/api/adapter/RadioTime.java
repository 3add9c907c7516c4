package bt.api.adapter;

import java.time.Duration;

/** How a controller's radio spent its time, and the energy that it took. */
public record RadioTime(
    Duration transmitting, Duration receiving, Duration idle, long energyMicrojoules) {
  /** The sum of the two. */
  public RadioTime plus(RadioTime other) {
    return new RadioTime(
        transmitting.plus(other.transmitting),
        receiving.plus(other.receiving),
        idle.plus(other.idle),
        energyMicrojoules + other.energyMicrojoules);
  }
}
