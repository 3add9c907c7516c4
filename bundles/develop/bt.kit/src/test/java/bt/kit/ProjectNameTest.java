package bt.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProjectNameTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          horn              | horn          | Horn         | com.example.horn
          car-horn          | car-horn      | CarHorn      | com.example.carhorn
          " Car  Horn "     | car-horn      | CarHorn      | com.example.carhorn
          CarHorn           | car-horn      | CarHorn      | com.example.carhorn
          CAR_HORN          | car-horn      | CarHorn      | com.example.carhorn
          HTTPProxy         | http-proxy    | HttpProxy    | com.example.httpproxy
          A2DP-Source       | a2dp-source   | A2dpSource   | com.example.a2dpsource
          Horn 2.0          | horn-2-0      | Horn20       | com.example.horn20
          Jo's Küche        | jos-kuche     | JosKuche     | com.example.joskuche
          Ｈｏｒｎ          | horn          | Horn         | com.example.horn
          class             | class         | Class        | com.example.myclass
          3D glasses        | 3d-glasses    | My3dGlasses  | com.example.my3dglasses
          Running           | running       | MyRunning    | com.example.running
          com.acme.car-horn | car-horn      | CarHorn      | com.acme.carhorn
          """)
  void takesNamesAsPeopleTypeThem(String typed, String dashed, String type, String javaPackage) {
    ProjectName name = ProjectName.parse(typed);

    assertThat(List.of(name.dashed(), name.type(), name.javaPackage()))
        .containsExactly(dashed, type, javaPackage);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ""          | no letter or digit
          " - "       | no letter or digit
          心率        | only A to Z
          my пульс    | only A to Z
          ../horn     | only A to Z
          ${horn}     | only A to Z
          a<b         | only A to Z
          bt.core     | under bt and java
          java.horn   | under bt and java
          com.new.toy | 'new' is a Java keyword
          """)
  void refusesWhatCannotBeAName(String typed, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ProjectName.parse(typed))
        .withMessageStartingWith("'" + typed + "' cannot name a project: ")
        .withMessageContaining(cause);
  }

  @Test
  void aNameHasAtMost64Characters() {
    assertThat(ProjectName.parse("a".repeat(64)).dashed()).hasSize(64);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ProjectName.parse("a".repeat(65)))
        .withMessageContaining("more than 64");
  }
}
