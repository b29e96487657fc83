<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.malthus</groupId>
    <artifactId>malthus-recipes</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>malthus-recipes-contract</artifactId>
  <name>Malthus recipes: contract</name>
  <description>The tests that every recipe must pass.</description>

  <dependencies>
    <dependency>
      <groupId>dev.malthus</groupId>
      <artifactId>malthus-testkit</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
