<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>bluedock</groupId>
    <artifactId>bluedock</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>bt.api</artifactId>
  <description>What applications and profiles compile against</description>

  <properties>
    <baseline.skip>false</baseline.skip>
  </properties>
</project>
