<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>bluedock</groupId>
    <artifactId>bluedock</artifactId>
    <version>0.2.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>bt.hci</artifactId>
  <description>HCI packets, framing, the command queue, ACL flow control and btsnoop</description>

  <properties>
    <baseline.skip>false</baseline.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>bluedock</groupId>
      <artifactId>bt.api</artifactId>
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
