package bt.core.smp;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs a test twice; its argument says whether the stack is central. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest(name = "central: {0}")
@ValueSource(booleans = {true, false})
@interface BothRoles {}
