<!-- Tests provoke warnings on purpose. To see them: mvn test -Dlsd.log=DEBUG -->
<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-5level [%thread] %logger{0}: %msg%n</pattern>
    </encoder>
  </appender>
  <logger name="org.apache.ratis" level="${lsd.log.ratis:-OFF}"/>
  <root level="${lsd.log:-ERROR}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
