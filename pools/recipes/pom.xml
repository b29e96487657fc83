<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.malthus</groupId>
    <artifactId>malthus-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>malthus-recipes</artifactId>
  <packaging>pom</packaging>
  <name>Malthus recipes</name>
  <description>The recipes of docs/frameworks.md, tested on real servers. Not a library.</description>

  <modules>
    <module>contract</module>
    <module>servers</module>
    <module>spring-boot-4</module>
    <module>spring-boot-3</module>
  </modules>

  <properties>
    <!-- These tests spend most of their time starting servers. -->
    <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
    <!-- Tomcat keeps the MBeans of stopped connectors, which Actuator would add to its meters. -->
    <reuseForks>false</reuseForks>
    <!-- Not a library. -->
    <maven.source.skip>true</maven.source.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.malthus</groupId>
      <artifactId>malthus-pools</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
