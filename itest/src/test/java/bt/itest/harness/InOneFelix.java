package bt.itest.harness;

import java.io.IOException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.osgi.framework.FrameworkUtil;

/** Like {@link InFelix}, but the tests of a class share one framework and one instance. */
@ExtendWith(PaxExamExtension.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class InOneFelix {
  protected Rig rig;

  @BeforeAll
  protected final void openRig() {
    rig = new Rig(FrameworkUtil.getBundle(getClass()).getBundleContext());
  }

  @AfterAll
  protected final void closeRig() throws IOException {
    rig.close();
  }
}
