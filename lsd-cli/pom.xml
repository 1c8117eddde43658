<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.lsd</groupId>
    <artifactId>lsd-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>lsd-cli</artifactId>
  <description>The lsd command and the distribution.</description>

  <properties>
    <module.name>io.lsd.cli</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-server</artifactId>
    </dependency>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-micro</artifactId>
    </dependency>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-tpcc</artifactId>
    </dependency>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-tools</artifactId>
    </dependency>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-verify</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
      <scope>compile</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
