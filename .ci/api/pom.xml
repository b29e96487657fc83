<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.malthus</groupId>
  <artifactId>api-comparison</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>The japicmp settings of .ci/compare-api, which supplies the folder of jars.</description>

  <build>
    <directory>${jars}/target</directory>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <version>0.27.0</version>
        <configuration>
          <oldVersions>
            <configurationFile><path>${jars}/old/testkit.jar</path></configurationFile>
            <configurationFile><path>${jars}/old/primitives.jar</path></configurationFile>
            <configurationFile><path>${jars}/old/pools.jar</path></configurationFile>
          </oldVersions>
          <newVersions>
            <configurationFile><path>${jars}/new/testkit.jar</path></configurationFile>
            <configurationFile><path>${jars}/new/primitives.jar</path></configurationFile>
            <configurationFile><path>${jars}/new/pools.jar</path></configurationFile>
          </newVersions>
          <parameter>
            <skipPomModules>false</skipPomModules>
            <onlyModified>true</onlyModified>
            <!-- The modules do not export these, so their public classes are no API. -->
            <excludes>
              <exclude>dev.malthus.*.internal</exclude>
            </excludes>
            <!-- Only the dependencies' classes are missing, and their API is not ours. -->
            <ignoreMissingClasses>true</ignoreMissingClasses>
            <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
            <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
          </parameter>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
