package io.shiftcache.kubectl.access;

import java.util.ArrayList;
import java.util.List;

/**
 * Something that RBAC must allow.
 *
 * @param resource as a Role writes it, such as {@code pods/portforward}
 * @param name of the one object; empty for all
 */
record Right(String verb, String resource, String name) {
  static final Right FORWARD = new Right("create", "pods/portforward", "");

  /** The arguments with which kubectl asks the API server about it. */
  List<String> question() {
    String[] parts = resource.split("/", 2);
    List<String> words =
        new ArrayList<>(
            List.of("auth", "can-i", verb, name.isEmpty() ? parts[0] : parts[0] + "/" + name));
    if (parts.length > 1) {
      words.add("--subresource=" + parts[1]);
    }
    return words;
  }

  @Override
  public String toString() {
    return verb + " " + resource + (name.isEmpty() ? "" : " named " + name);
  }
}
