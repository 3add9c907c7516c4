<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>bluedock</groupId>
    <artifactId>bluedock</artifactId>
    <version>0.2.0</version>
    <relativePath>../../../pom.xml</relativePath>
  </parent>

  <artifactId>bt.profile.spp</artifactId>
  <description>The serial port profile</description>

  <dependencies>
    <dependency>
      <groupId>bluedock</groupId>
      <artifactId>bt.api</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>bluedock</groupId>
      <artifactId>bt.testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
