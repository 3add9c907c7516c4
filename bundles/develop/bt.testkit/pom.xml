<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>bluedock</groupId>
    <artifactId>bluedock</artifactId>
    <version>0.2.0</version>
    <relativePath>../../../pom.xml</relativePath>
  </parent>

  <artifactId>bt.testkit</artifactId>
  <description>Test doubles and virtual stacks for profiles and applications</description>

  <properties>
    <baseline.skip>false</baseline.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>bluedock</groupId>
      <artifactId>bt.api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.cm</artifactId>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
