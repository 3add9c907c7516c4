package bt.itest.guards;

import bt.itest.harness.InOneFelix;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.osgi.framework.BundleException;

/** Misbehaving peers meet a phone that is playing to a car. */
class GuardsIT extends InOneFelix
    implements L2capCases,
        CreditCases,
        SdpCases,
        AttCases,
        AudioCases,
        RfcommCases,
        ClassicSecurityCases,
        LeSecurityCases,
        StrongerKeyCases {
  private Scene scene;

  @BeforeAll
  void startTheSong() throws BundleException {
    scene = new Scene(rig);
  }

  @AfterEach
  void theBondsAndTheSongAreUnharmed() {
    scene.assertUnharmed();
  }

  @AfterAll
  void closeTheScene() {
    scene.close();
  }

  @Override
  public Scene scene() {
    return scene;
  }
}
