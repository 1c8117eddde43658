<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level [%thread] %logger{0}: %msg%n</pattern>
    </encoder>
  </appender>

  <!-- Thrift logs a stack trace for each peer that hangs up or speaks another protocol. -->
  <appender name="brief" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level [%thread] %logger{0}: %msg%n%ex{0}</pattern>
    </encoder>
  </appender>
  <logger name="org.apache.thrift" level="ERROR" additivity="false">
    <appender-ref ref="brief"/>
  </logger>

  <!-- A server says when it starts, recovers and stops, has room again, and changes its certificate. -->
  <logger name="io.lsd.cli.ServerCommand" level="${lsd.log:-INFO}"/>
  <logger name="io.lsd.server.node.Node" level="${lsd.log:-INFO}"/>
  <logger name="io.lsd.server.rocks.DiskSpace" level="${lsd.log:-INFO}"/>
  <logger name="io.lsd.server.socket.ServerCertificate" level="${lsd.log:-INFO}"/>
  <logger name="io.lsd.server.socket.TokenFile" level="${lsd.log:-INFO}"/>

  <!-- A member says when and why its leaderships and replicas change. -->
  <logger name="io.lsd.raft" level="${lsd.log:-INFO}"/>

  <!-- Ratis logs a stack trace for each call to a member that is down. What is fatal reaches us. -->
  <logger name="org.apache.ratis" level="${lsd.log.ratis:-OFF}"/>

  <root level="${lsd.log:-WARN}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
