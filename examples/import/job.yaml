# Copies the memcached pods behind the headless Service `memcached` into the cache `sessions`.
# Read docs/moving.md first: the order of steps matters. Follow it with `kubectl logs -f job/import`.
apiVersion: batch/v1
kind: Job
metadata:
  name: import
spec:
  # A second try would not know what a killed first one left unchecked.
  backoffLimit: 0
  template:
    metadata:
      # Whatever the NetworkPolicies of both sides ask of a client.
      labels: {cache-client: "true"}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: import
          # The image of the cache's own pods.
          image: localhost/shiftcache:0.2.0
          args:
            - import
            - --from=memcached:11211
            - --to=sessions:11211
            # For a cache like secured.yaml, mount its Secrets and add:
            # - --auth-file=/users/users
            # - --tls-dir=/tls
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
          volumeMounts: [{name: keys, mountPath: /tmp}]
      # Holds the list of keys: each one's length, and 18 bytes.
      volumes: [{name: keys, emptyDir: {}}]
