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

  <artifactId>lsd-thrift</artifactId>
  <description>The wire protocol: the IDL, its generated code and the mapping to our types.</description>

  <properties>
    <module.name>io.lsd.thrift</module.name>
    <thrift.output>${project.build.directory}/generated-sources/thrift</thrift.output>
    <thrift.platform>linux-x86_64</thrift.platform>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.lsd</groupId>
      <artifactId>lsd-2pc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.thrift</groupId>
      <artifactId>libthrift</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <!-- The Thrift compiler, so that nobody has to install it. -->
    <dependency>
      <groupId>org.apache.iotdb.tools</groupId>
      <artifactId>iotdb-tools-thrift</artifactId>
      <version>0.23.0.0</version>
      <type>zip</type>
      <classifier>${thrift.platform}</classifier>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <id>generate-thrift</id>
            <phase>generate-sources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target xmlns:unless="ant:unless">
                <property name="idl" location="src/main/thrift"/>
                <property name="stamp" location="${project.build.directory}/thrift.stamp"/>
                <property name="tools" location="${project.build.directory}/thrift-compiler"/>
                <!-- Fresh sources would make every module downstream compile again. -->
                <uptodate property="current" targetfile="${stamp}">
                  <srcfiles dir="${project.basedir}" includes="pom.xml,src/main/thrift/*.thrift"/>
                </uptodate>
                <sequential unless:set="current">
                  <loadresource property="archive">
                    <propertyresource name="org.apache.iotdb.tools:iotdb-tools-thrift:zip:${thrift.platform}"/>
                  </loadresource>
                  <unzip src="${archive}" dest="${tools}"/>
                  <chmod dir="${tools}" includes="**/thrift" perm="+x"/>
                  <pathconvert property="compiler">
                    <fileset dir="${tools}" includes="**/thrift,**/thrift.exe"/>
                  </pathconvert>
                  <delete dir="${thrift.output}"/>
                  <mkdir dir="${thrift.output}"/>
                  <apply executable="${compiler}" failonerror="true">
                    <arg value="--gen"/>
                    <arg value="java:generated_annotations=suppress,unsafe_binaries"/>
                    <arg value="-out"/>
                    <arg file="${thrift.output}"/>
                    <fileset dir="${idl}" includes="*.thrift" erroronmissingdir="false"/>
                  </apply>
                  <touch file="${stamp}"/>
                </sequential>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>add-generated-sources</id>
            <goals>
              <goal>add-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>${thrift.output}</source>
              </sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>linux-arm</id>
      <activation>
        <os>
          <name>linux</name>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <thrift.platform>linux-aarch64</thrift.platform>
      </properties>
    </profile>
    <profile>
      <id>mac-arm</id>
      <activation>
        <os>
          <family>mac</family>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <thrift.platform>mac-aarch64</thrift.platform>
      </properties>
    </profile>
    <profile>
      <id>windows</id>
      <activation>
        <os>
          <family>windows</family>
        </os>
      </activation>
      <properties>
        <thrift.platform>windows-x86_64</thrift.platform>
      </properties>
    </profile>
  </profiles>
</project>
