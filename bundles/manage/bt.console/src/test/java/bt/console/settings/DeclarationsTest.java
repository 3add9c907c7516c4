package bt.console.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.manage.Configuration.Form;
import bt.api.manage.Configuration.Range;
import bt.api.manage.Configuration.ValueType;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.felix.metatype.AD;
import org.apache.felix.metatype.MetaDataReader;
import org.apache.felix.metatype.OCD;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.osgi.service.metatype.AttributeDefinition;

/** Against Felix's own reading and checking of Metatype. */
class DeclarationsTest {
  private static final String XML =
      """
      <metatype:MetaData xmlns:metatype="http://www.osgi.org/xmlns/metatype/v1.2.0">
        <OCD id="bt.settings.test" name="Test">
          <AD id="bitpool.max" type="Integer" default="53" min="2" max="250"/>
          <AD id="level" type="Byte" min="5"/>
          <AD id="autostart" type="Boolean" default="true"/>
          <AD id="name" type="String"/>
          <AD id="class" type="String"/>
          <AD id="profiles" type="String"/>
          <AD id="pin" type="String" max="4" description="Four characters."/>
          <AD id="snoop.keys" type="Boolean"/>
          <AD id="firmware.folder" type="String"/>
          <AD id="pairing.pin" type="String" default="0000"/>
          <AD id="mode" type="String">
            <Option label="a" value="none"/><Option label="b" value="connectable"/>
          </AD>
        </OCD>
        <Designate pid="bt.settings.test"><Object ocdref="bt.settings.test"/></Designate>
      </metatype:MetaData>
      """;

  private Declarations declarations;

  @BeforeEach
  void read() throws IOException {
    Map<?, ?> classes =
        new MetaDataReader()
            .parse(new ByteArrayInputStream(XML.getBytes(UTF_8)))
            .getObjectClassDefinitions();
    Map<?, ?> attributes = ((OCD) classes.get("bt.settings.test")).getAttributeDefinitions();
    declarations = new Declarations(attributes.values().stream().map(this::adapt).toList());
  }

  private AttributeDefinition adapt(Object attribute) {
    return (AttributeDefinition)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {AttributeDefinition.class},
            (proxy, method, arguments) ->
                AD.class
                    .getMethod(method.getName(), method.getParameterTypes())
                    .invoke(attribute, arguments));
  }

  @Test
  void aUsersOwnKeyIsCheckedLikeTheSharedOne() {
    Declaration own = declarations.require("User.Bob.Bitpool.Max");
    assertThat(own.key()).isEqualTo("user.bob.bitpool.max");
    assertThatThrownBy(() -> own.check("251"))
        .hasMessage("user.bob.bitpool.max cannot be '251'; it must be at most 250");
    assertThatThrownBy(() -> declarations.require("user.bob.class").check("car"))
        .hasMessageContaining("hex");
    assertThatThrownBy(() -> declarations.require("user.bob.autostart"))
        .hasMessageStartingWith("autostart is the same for all users");
    assertThatThrownBy(() -> declarations.require("user.bob.nmae"))
        .hasMessageEndingWith("did you mean 'name'?");
  }

  @Test
  void anyTextThatCouldBeAPathIsPrivileged() {
    assertThat(
            declarations.all().stream()
                .filter(it -> it.right() == Right.INSTALL)
                .map(Declaration::key))
        .containsExactly("firmware.folder", "pin", "snoop.keys");
    assertThat(declarations.require("user.bob.firmware.folder").right()).isEqualTo(Right.INSTALL);
  }

  @Test
  void aUsersOwnValueOutranksTheSharedOneAndThatTheDefault() {
    Map<String, String> set =
        Map.of("name", "Hall", "user.bob.name", "Den", "user.bob.autostart", "false");
    Caller admin = new Caller("user ann", Set.of(Right.ADMINISTER));
    Values bobs = new Values(declarations, set, Optional.of("bob"), admin);
    assertThat(bobs.get("NAME").value()).hasValue("Den");
    assertThat(bobs.get("name").user()).hasValue("bob");
    assertThat(bobs.get("autostart").value()).hasValue("true");
    assertThat(bobs.get("user.eve.name").value()).hasValue("Hall");
    assertThat(new Values(declarations, set, Optional.empty(), admin).get("name").value())
        .hasValue("Hall");
  }

  @Test
  void aFormSaysWhatASettingTakes() {
    assertThat(declarations.require("bitpool.max").form())
        .isEqualTo(
            new Form(
                ValueType.INTEGER,
                false,
                List.of(),
                Optional.of(new Range(2, 250)),
                Right.ADMINISTER));
    assertThat(declarations.require("level").form().range()).hasValue(new Range(5, 127));
    assertThat(declarations.require("mode").form().options())
        .containsExactly("none", "connectable");
    assertThat(declarations.require("autostart").form().type()).isEqualTo(ValueType.BOOLEAN);
    assertThat(declarations.require("pairing.pin").form().type()).isEqualTo(ValueType.SECRET);
  }

  @Test
  void secretsAreKeptFromThoseWhoMayOnlyUse() {
    Map<String, String> set =
        Map.of("pairing.pin", "4711", "user.bob.pairing.pin", "4712", "cloud.token", "4713");
    Function<Right, String> seenWith =
        right ->
            new Values(
                    declarations, set, Optional.of("owner"), new Caller("user ann", Set.of(right)))
                .all()
                .toString();
    assertThat(seenWith.apply(Right.ADMINISTER)).contains("4711", "4712", "4713");
    assertThat(seenWith.apply(Right.USE)).contains("cloud.token").doesNotContain("471");
  }

  @ParameterizedTest
  @CsvSource({
    "BITPOOL.MAX, ' +018', 18",
    "autostart, No, false",
    "profiles, gatt，spp;\u00a0a2dp-sink, 'gatt,spp, a2dp-sink'",
    "mode, Connectable, connectable",
    "name, 'Car, \\ 客厅', 'Car, \\ 客厅'",
    "name, '', ''"
  })
  void aGoodValueIsSpelledAsBundlesExpect(String key, String value, String expected) {
    assertThat(declarations.require(key).check(value)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "bitpool.max, 251, at most 250",
    "bitpool.max, 99999999999, at most 250",
    "bitpool.max, -9223372036854775808, at least 2",
    "bitpool.max, '3,4', a whole number such as 53",
    "autostart, maybe, true or false",
    "mode, hidden, 'one of none, connectable'",
    "pin, '12,34', Four characters.",
    "name, 'a\tb', 4096 characters",
    "bitpol.max, 18, did you mean 'bitpool.max'?",
    "class, car, such as 0x240404",
    "colour, red, see 'bt config list'"
  })
  void aBadOneIsRefusedWithTheCure(String key, String value, String cure) {
    assertThatThrownBy(() -> declarations.require(key).check(value))
        .isInstanceOf(BluetoothException.class)
        .hasMessageEndingWith(cure);
  }
}
