package io.shiftcache.kubectl.diagnosis;

import static io.shiftcache.kubectl.state.Samples.cache;
import static io.shiftcache.kubectl.state.Samples.pod;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Pod;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiagnosisTest {
  private static final String READY = "Ready True Serving 3 of 3 pods serve";
  private static final String SHORT = "Ready False PodsNotReady 2 of 3 pods serve";
  private static final String GROWING = "Progressing True AddingPods waiting for 3 pods";

  @Test
  void aHealthyCacheHasNoFindings() {
    Pod serving = pod("{conditions: [{type: 'Ready', status: 'True'}]}");

    assertThat(findings(cache(2, READY, "Progressing False Steady fine"), serving)).isEmpty();
  }

  @Test
  void aCacheWithoutAStatusPointsAtTheOperator() {
    assertThat(findings(cache(0))).singleElement().asString().contains("No operator", "lists shop");
    assertThat(findings(cache(1, READY))).singleElement().asString().contains("the latest spec");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Applied False Paused spec.paused is set             | "paused": false
          Applied False InvalidSpec too small                 | kubectl -n shop edit cache/sessions
          Applied False PodsRefused exceeded quota: small     | Change the quota
          Applied False AReasonOfALaterRelease something      | describe cache/sessions
          Reachable False AdminPortUnreachable no answer      | spec.networkPolicy
          Reachable False MachineUnreachable lost touch       | delete its Node
          Progressing True AddingPods waiting for 3 pods      | wait cache/sessions
          """)
  void eachConditionLeadsToAStep(String condition, String step) {
    Finding first = findings(cache(2, SHORT, condition)).getFirst();

    assertThat(first.problem()).contains(condition.split(" ", 4)[3]);
    assertThat(first.next()).contains(step);
  }

  @Test
  void proofOfExitIsSuggestedOnlyWhenKeysWaitForIt() {
    String silence =
        "Progressing True FailingOver no answer from a-0 (incarnation 47), a-1 (incarnation 48)";

    assertThat(findings(cache(2, "Ready False NotServing no owner", silence)).getFirst().next())
        .endsWith("shiftcache.io/exited=47,48");
    assertThat(findings(cache(2, SHORT, silence)).getFirst().next()).doesNotContain("exited");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          state: {waiting: {reason: 'ImagePullBackOff'}}, image: 'x:1'             | the image x:1     | pull secret
          state: {waiting: {reason: 'ContainerCreating'}}                          | "tls" not found   | Create that Secret
          state: {waiting: {reason: 'RunContainerError', message: 'no such user'}} | no such user      | describe pod/sessions-0
          state: {terminated: {exitCode: 137, reason: 'OOMKilled'}}                | out of memory     | memory limit
          state: {running: {}}, ready: false                                       | container proxy   | --container proxy
          state: {waiting: {reason: 'CrashLoopBackOff'}}, \
            lastState: {terminated: {exitCode: 2, message: 'up\\nbad line 3\\n'}}  | 2: bad line 3     | --previous
          """)
  void aStuckContainerIsTheCauseAndNotTheWait(String container, String problem, String step) {
    Pod stuck = pod("{containerStatuses: [{name: 'proxy', " + container + "}]}");

    List<Finding> found = findings(cache(2, SHORT, GROWING), stuck);

    assertThat(found).hasSize(1);
    assertThat(found.getFirst().problem()).startsWith("sessions-0").contains(problem);
    assertThat(found.getFirst().next()).contains(step);
  }

  @Test
  void aPodWithoutAMachineHasTheSchedulersWords() {
    Pod waiting =
        pod("{conditions: [{type: 'PodScheduled', status: 'False', message: 'Insufficient cpu'}]}");

    assertThat(findings(cache(2, SHORT, GROWING), waiting).getFirst().problem())
        .contains("Insufficient cpu");
  }

  @Test
  void aFrozenPodIsNotBlamedOnTheNetwork() {
    Cache cache = cache(2, SHORT, "Reachable False AdminPortUnreachable no answer");
    List<Pod> pods = List.of(pod("{containerStatuses: [{name: 'cache', state: {running: {}}}]}"));
    Diagnosis diagnosis = new Diagnosis(cache, "kubectl");

    assertThat(
            diagnosis.findings(
                pods, Map.of("u", "Readiness probe failed: context deadline exceeded")))
        .singleElement()
        .asString()
        .contains("frozen or starved");
    assertThat(diagnosis.findings(pods, Map.of("u", "Readiness probe failed: statuscode: 503")))
        .singleElement()
        .asString()
        .contains("spec.networkPolicy");
  }

  private static List<Finding> findings(Cache cache, Pod... pods) {
    return new Diagnosis(cache, "kubectl -n shop")
        .findings(List.of(pods), Map.of("u", "MountVolume.SetUp failed: secret \"tls\" not found"));
  }
}
