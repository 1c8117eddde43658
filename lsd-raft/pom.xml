<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.lsd</groupId>
    <artifactId>lsd-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>lsd-raft</artifactId>
  <description>Replication on Apache Ratis: members, their replicas, and changes to both.</description>

  <properties>
    <module.name>io.lsd.raft</module.name>
    <!-- These tests mostly wait for elections. -->
    <forkCount>2</forkCount>
    <ratis.version>3.3.0</ratis.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-server</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.ratis</groupId>
      <artifactId>ratis-server</artifactId>
      <version>${ratis.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.ratis</groupId>
      <artifactId>ratis-metrics-default</artifactId>
      <version>${ratis.version}</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-server</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <executions>
          <execution>
            <id>checked-ratis</id>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <bannedDependencies>
                  <excludes>
                    <exclude>org.apache.ratis</exclude>
                  </excludes>
                  <!-- Not ${ratis.version}: these are the versions whose source was read. -->
                  <includes>
                    <include>org.apache.ratis:*:[3.3.0]</include>
                    <include>org.apache.ratis:ratis-thirdparty-misc</include>
                  </includes>
                  <message>LSD depends on details of Ratis's source. Check another version as docs/ratis.md says, and then name it in this rule.</message>
                </bannedDependencies>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
