<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.malthus</groupId>
    <artifactId>malthus-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>malthus-primitives</artifactId>
  <name>Malthus primitives</name>
  <description>The policy core, mutex, condition, semaphore and queue.</description>

  <dependencies>
    <dependency>
      <groupId>dev.malthus</groupId>
      <artifactId>malthus-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.google.guava</groupId>
      <artifactId>guava-testlib</artifactId>
      <version>${guava.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.lincheck</groupId>
      <artifactId>lincheck</artifactId>
      <version>3.7</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- Mutation testing with PIT, which takes too long for CI. -->
    <profile>
      <id>mutation</id>
      <properties>
        <targetClasses>dev.malthus.primitives.*</targetClasses>
        <targetTests>dev.malthus.primitives.*</targetTests>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <configuration>
              <!-- A survivor runs every test that reaches it, so only the quick ones take part. -->
              <excludedTestClasses>
                <param>*BoundTest*</param>
                <param>*CollectionTest*</param>
                <param>*ContractTest*</param>
                <param>*LinearizabilityTest*</param>
                <param>*LongWaitEventTest*</param>
                <param>*PermitCountRaceTest*</param>
              </excludedTestClasses>
              <jvmArgs>
                <!-- Many mutants lose a wake-up, and each of those costs one deadline. -->
                <arg>-Dmalthus.testkit.deadlineSeconds=1</arg>
                <arg>-Djqwik.database=</arg>
                <arg>-Djqwik.shrinking.default=OFF</arg>
                <!-- A mutant may allocate without end. -->
                <arg>-Xmx384m</arg>
                <arg>-XX:TieredStopAtLevel=1</arg>
                <arg>-XX:+UseSerialGC</arg>
              </jvmArgs>
              <timeoutConstant>1500</timeoutConstant>
              <outputFormats>HTML,CSV</outputFormats>
            </configuration>
            <executions>
              <execution>
                <phase>process-test-classes</phase>
                <goals>
                  <goal>mutationCoverage</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
