package io.shiftcache.kubectl.diagnosis;

/** Something that is wrong with a cache or under way in it, and what to do about that. */
public record Finding(String problem, String next) {}
