<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.malthus</groupId>
    <artifactId>malthus-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>malthus-benchmarks</artifactId>
  <name>Malthus benchmarks</name>
  <description>The comparison command, JMH benchmarks and stress tests. Not a library.</description>

  <dependencies>
    <dependency>
      <groupId>dev.malthus</groupId>
      <artifactId>malthus-pools</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.malthus</groupId>
      <artifactId>malthus-testkit</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
