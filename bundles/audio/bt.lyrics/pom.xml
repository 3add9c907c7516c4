<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>bluedock</groupId>
    <artifactId>bluedock</artifactId>
    <version>0.2.0</version>
    <relativePath>../../../pom.xml</relativePath>
  </parent>

  <artifactId>bt.lyrics</artifactId>
  <description>Shows the current line of an LRC file as the title</description>

  <dependencies>
    <dependency>
      <groupId>bluedock</groupId>
      <artifactId>bt.api</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <!-- It is no bundle, so bnd.bnd copies it into this one. -->
    <dependency>
      <groupId>com.github.albfernandez</groupId>
      <artifactId>juniversalchardet</artifactId>
      <version>2.5.2</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>bluedock</groupId>
      <artifactId>bt.testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>bluedock</groupId>
      <artifactId>bt.fuzz</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
