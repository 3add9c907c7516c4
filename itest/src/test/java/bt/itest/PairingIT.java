package bt.itest;

import static bt.api.adapter.BondState.BONDED;
import static bt.api.adapter.BondState.BONDING;
import static bt.api.adapter.BondState.NONE;
import static bt.api.adapter.PairingAgent.IoCapability.DISPLAY_ONLY;
import static bt.api.adapter.PairingAgent.IoCapability.DISPLAY_YES_NO;
import static bt.api.adapter.PairingAgent.IoCapability.KEYBOARD_ONLY;
import static bt.api.adapter.PairingAgent.IoCapability.NO_INPUT_NO_OUTPUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.User;
import bt.testkit.Await;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each association model (Core 5.4, Vol 3, Part C, 5.2.2.6), accepted and refused. The phone
 * begins.
 */
class PairingIT extends InFelix {
  private Node phone;
  private Node car;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void justWorksAsksOnlyTheSideThatDidNotBegin(boolean accepted) {
    makeAdapters("car");
    User caller = User.at(phone, DISPLAY_YES_NO);
    User driver = User.at(car, NO_INPUT_NO_OUTPUT);
    driver.agrees.complete(accepted);

    assertOutcome(pair(), accepted, driver);

    assertThat(caller.questions()).isEmpty();
    assertThat(driver.questions()).containsExactly("authorize");
  }

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true"})
  void numericComparisonNeedsAYesOnBothSides(boolean callerAgrees, boolean driverAgrees) {
    makeAdapters("car");
    User caller = User.at(phone, DISPLAY_YES_NO);
    User driver = User.at(car, DISPLAY_YES_NO);
    CompletableFuture<Void> pairing = pair();

    assertThat(Await.result(caller.shown))
        .isEqualTo(Await.result(driver.shown))
        .isBetween(0, 999_999);
    assertThat(phone.bondWith(car)).isEqualTo(BONDING);
    caller.agrees.complete(callerAgrees);
    driver.agrees.complete(driverAgrees);

    assertOutcome(pairing, callerAgrees && driverAgrees, caller, driver);
    assertThat(caller.questions()).containsExactly("confirm");
    assertThat(driver.questions()).containsExactly("confirm");
  }

  @ParameterizedTest
  @CsvSource({"phone, right", "car, right", "phone, wrong", "car, nothing"})
  void aPasskeyIsShownOnOneSideAndTypedOnTheOther(String keyboard, String typed) {
    makeAdapters("car");
    User typist = User.at(keyboard.equals("phone") ? phone : car, KEYBOARD_ONLY);
    User reader = User.at(keyboard.equals("phone") ? car : phone, DISPLAY_ONLY);
    CompletableFuture<Void> pairing = pair();

    int passkey = Await.result(reader.shown);
    typist.passkey.complete(
        switch (typed) {
          case "right" -> OptionalInt.of(passkey);
          case "wrong" -> OptionalInt.of(passkey ^ 1);
          default -> OptionalInt.empty();
        });

    assertOutcome(pairing, typed.equals("right"), typist, reader);
    assertThat(typist.questions()).containsExactly("requestPasskey");
    assertThat(reader.questions()).containsExactly("display");
  }

  @ParameterizedTest
  @CsvSource({"4711, true", "4712, false", ", false"})
  void aControllerWithoutSimplePairingNeedsTheSamePin(String driverTypes, boolean accepted) {
    makeAdapters("car,no-ssp");
    User caller = User.at(phone, DISPLAY_YES_NO);
    User driver = User.at(car, KEYBOARD_ONLY);
    caller.pin.complete(Optional.of("4711"));
    driver.pin.complete(Optional.ofNullable(driverTypes));

    assertOutcome(pair(), accepted, caller, driver);

    assertThat(caller.questions()).containsExactly("requestPin");
    assertThat(driver.questions()).containsExactly("requestPin");
  }

  @Test
  void withoutAnAgentThePinComesFromTheSetting() {
    makeAdapters("car,no-ssp");
    car.set("pairing.pin=2580");
    User caller = User.at(phone, DISPLAY_YES_NO);
    caller.pin.complete(Optional.of("2580"));

    assertOutcome(pair(), true, caller);
  }

  @Test
  void anAgentIsNotAskedWhileTheWindowIsClosed() {
    makeAdapters("car");
    User driver = User.at(car, DISPLAY_YES_NO);
    driver.agrees.complete(true);

    assertThatThrownBy(() -> Await.result(phone.adapter().pair(car.address())))
        .isInstanceOf(BluetoothException.class);

    assertThat(driver.questions()).isEmpty();
    assertThat(car.bondWith(phone)).isEqualTo(NONE);
  }

  private void makeAdapters(String carSpec) {
    phone = rig.on("phone");
    car = rig.on(carSpec);
  }

  private CompletableFuture<Void> pair() {
    car.openPairingWindow();
    return phone.adapter().pair(car.address());
  }

  private void assertOutcome(CompletableFuture<Void> pairing, boolean accepted, User... told) {
    if (accepted) {
      Await.result(pairing);
    } else {
      assertThatThrownBy(() -> Await.result(pairing))
          .isInstanceOfSatisfying(
              BluetoothException.class,
              failure -> assertThat(failure.reason()).isEqualTo(BluetoothException.Reason.REFUSED));
    }
    phone.heard().expectBondStates(car.address(), BONDING, accepted ? BONDED : NONE);
    car.heard().expectBondStates(phone.address(), BONDING, accepted ? BONDED : NONE);
    for (User user : told) {
      assertThat(Await.result(user.outcome)).isEqualTo(accepted);
    }
  }
}
