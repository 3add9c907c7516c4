package bt.itest.sample.holder;

import bt.api.adapter.LeHold;
import org.osgi.service.component.annotations.Component;

/** Keeps LE on for as long as its bundle is active. */
@Component
public final class Holder implements LeHold {}
