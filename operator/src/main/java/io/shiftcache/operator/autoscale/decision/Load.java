package io.shiftcache.operator.autoscale.decision;

/**
 * The mean load on a cluster's pods over one window.
 *
 * @param utilization how busy the workers are, from 0 to 1, waits for a core included
 * @param requests commands per second and pod
 * @param networkBytes per second and pod, in the pod's busier direction
 * @param recentEvictions recently used items evicted per second and pod
 * @param fill the fraction of memory that the working set takes, with its backups
 */
public record Load(
    double utilization,
    double requests,
    double networkBytes,
    double recentEvictions,
    double fill,
    Estimate estimate)
    implements Observation {}
