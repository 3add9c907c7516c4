package bt.console.settings;

import bt.api.Settings;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.manage.Configuration.Form;
import bt.api.manage.Configuration.Setting;
import bt.api.manage.Configuration.ValueType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What the settings come to for one user, as far as a caller may see.
 *
 * @param user nobody for the values that all users share
 */
record Values(
    Declarations declarations, Map<String, String> set, Optional<String> user, Caller caller) {
  /** What nobody declares may be an absent bundle's secret, or its file. */
  private static final Form UNDECLARED =
      new Form(ValueType.SECRET, false, List.of(), Optional.empty(), Right.INSTALL);

  Values {
    Map<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    anyCase.putAll(set);
    set = anyCase;
  }

  /** Each key that is declared or set. */
  List<Setting> all() {
    Set<String> keys = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    declarations.all().forEach(declared -> keys.add(declared.key()));
    keys.addAll(set.keySet());
    return keys.stream().map(this::get).toList();
  }

  Setting get(String typed) {
    Optional<Declaration> declared =
        set.containsKey(typed)
            ? declarations.find(typed)
            : Optional.of(declarations.require(typed));
    String key = declared.map(Declaration::key).orElse(typed);
    Optional<UserKey> own =
        UserKey.parse(key)
            .or(() -> user.map(name -> new UserKey(name, key)))
            .filter(candidate -> Settings.isPerUser(candidate.shared()));
    Optional<UserKey> inForce = own.filter(candidate -> set.containsKey(candidate.text()));
    String source = inForce.map(UserKey::text).or(() -> own.map(UserKey::shared)).orElse(key);
    Optional<String> fallback = declared.flatMap(Declaration::defaultValue);
    Form form = declared.map(Declaration::form).orElse(UNDECLARED);
    boolean hidden = form.type() == ValueType.SECRET && !caller.rights().contains(Right.ADMINISTER);
    return new Setting(
        key,
        hidden ? Optional.empty() : Optional.ofNullable(set.get(source)).or(() -> fallback),
        fallback,
        inForce.map(UserKey::user),
        hidden,
        declared.map(Declaration::description).orElse("No bundle declares this."),
        form);
  }
}
