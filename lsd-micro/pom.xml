<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.lsd</groupId>
    <artifactId>lsd-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>lsd-micro</artifactId>
  <description>The microbenchmarks, the demo and the comparison with other stores.</description>

  <properties>
    <module.name>io.lsd.micro</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-bench</artifactId>
    </dependency>
    <dependency>
      <groupId>org.postgresql</groupId>
      <artifactId>postgresql</artifactId>
    </dependency>
    <dependency>
      <groupId>redis.clients</groupId>
      <artifactId>jedis</artifactId>
    </dependency>
    <!-- Its gRPC calls etcd. Ratis brings it into the distribution anyway. -->
    <dependency>
      <groupId>org.apache.ratis</groupId>
      <artifactId>ratis-thirdparty-misc</artifactId>
    </dependency>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-server</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
