package bt.itest.harness;

import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.osgi.framework.FrameworkUtil;

/** The base of tests that run inside Felix, each in a framework and a home folder of its own. */
@ExtendWith(PaxExamExtension.class)
public abstract class InFelix {
  protected Rig rig;

  @BeforeEach
  protected final void openRig() {
    rig = new Rig(FrameworkUtil.getBundle(getClass()).getBundleContext());
  }

  @AfterEach
  protected final void closeRig() throws IOException {
    rig.close();
  }
}
