package bt.console.settings;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Settings;
import bt.console.Suggestions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.osgi.framework.Bundle;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeInformation;
import org.osgi.service.metatype.MetaTypeService;
import org.osgi.service.metatype.ObjectClassDefinition;

/** The settings that the installed bundles declare. */
final class Declarations {
  private final Map<String, Declaration> byKey = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  Declarations(List<AttributeDefinition> definitions) {
    definitions.forEach(
        found -> byKey.putIfAbsent(found.getID(), new Declaration(found, found.getID())));
  }

  static Declarations of(Bundle[] bundles, MetaTypeService metatype) {
    List<AttributeDefinition> definitions = new ArrayList<>();
    for (Bundle bundle : bundles) {
      MetaTypeInformation information = metatype.getMetaTypeInformation(bundle);
      String[] pids = information == null ? null : information.getPids();
      if (information == null || pids == null) {
        continue;
      }
      for (String pid : pids) {
        if (pid.startsWith(Settings.DECLARATION_PREFIX)) {
          AttributeDefinition[] found =
              information
                  .getObjectClassDefinition(pid, null)
                  .getAttributeDefinitions(ObjectClassDefinition.ALL);
          definitions.addAll(found == null ? List.of() : List.of(found));
        }
      }
    }
    return new Declarations(definitions);
  }

  Collection<Declaration> all() {
    return byKey.values();
  }

  /** Finds a user's own key too, where the setting can have one. */
  Optional<Declaration> find(String key) {
    Optional<UserKey> own =
        UserKey.parse(key).filter(parsed -> Settings.isPerUser(parsed.shared()));
    return own.isEmpty()
        ? Optional.ofNullable(byKey.get(key.strip()))
        : Optional.ofNullable(byKey.get(own.get().shared()))
            .map(found -> found.of(own.get().user()));
  }

  Declaration require(String key) {
    return find(key).orElseThrow(() -> new BluetoothException(Reason.INVALID, unknown(key)));
  }

  String unknown(String key) {
    String shared = UserKey.sharedOf(key);
    return byKey.containsKey(shared)
        ? shared + " is the same for all users, so there is no " + key
        : "unknown setting '%s'; %s"
            .formatted(shared, Suggestions.advice(shared, byKey.keySet(), "see 'bt config list'"));
  }
}
