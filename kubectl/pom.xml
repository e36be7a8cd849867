<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shiftcache</groupId>
    <artifactId>shiftcache</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>kubectl</artifactId>
  <description>The kubectl plugin.</description>

  <dependencies>
    <dependency>
      <groupId>io.shiftcache</groupId>
      <artifactId>cache-node</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.22.4</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
