# Generated from the types in io.shiftcache.operator.api by `make generate`.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "cacheclusters.shiftcache.io"
spec:
  group: "shiftcache.io"
  names:
    kind: "CacheCluster"
    plural: "cacheclusters"
    shortNames:
    - "cache"
    singular: "cachecluster"
  scope: "Namespaced"
  versions:
  - additionalPrinterColumns:
    - jsonPath: ".status.conditions[?(@.type==\"Ready\")].status"
      name: "Ready"
      type: "string"
    - jsonPath: ".status.readyReplicas"
      name: "Serving"
      type: "integer"
    - jsonPath: ".status.wantedReplicas"
      name: "Wanted"
      type: "integer"
    - jsonPath: ".spec.memory"
      name: "Memory"
      type: "string"
    - jsonPath: ".spec.copies"
      name: "Copies"
      type: "integer"
    - jsonPath: ".status.conditions[?(@.type==\"Progressing\")].reason"
      name: "State"
      type: "string"
    - jsonPath: ".status.conditions[?(@.type==\"Applied\")].reason"
      name: "Spec"
      type: "string"
    - jsonPath: ".status.epoch"
      name: "Epoch"
      priority: 1
      type: "integer"
    - jsonPath: ".status.image"
      name: "Image"
      priority: 1
      type: "string"
    - jsonPath: ".metadata.creationTimestamp"
      name: "Age"
      type: "date"
    name: "v1alpha1"
    schema:
      openAPIV3Schema:
        description: "A set of pods that behaves as one memcached."
        properties:
          spec:
            properties:
              assumeDeadAfterSeconds:
                description: "Take a machine for dead once none of its pods has answered\
                  \ for this long and its Node is not Ready. If it is only cut off,\
                  \ clients that still reach it may then read old values. Unset, the\
                  \ operator waits for proof."
                maximum: 86400.0
                minimum: 10.0
                type: "integer"
              auth:
                description: "Make clients authenticate."
                properties:
                  key:
                    default: "users"
                    description: "The Secret's key that holds lines of user:password,\
                      \ as in memcached's -Y file."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                  secretName:
                    description: "A Secret in the same namespace."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                required:
                - "secretName"
                type: "object"
              autoscaling:
                description: "Resize the cluster from its load, as Prometheus reports\
                  \ it."
                properties:
                  maxRecentEvictionsPerPod:
                    description: "Add a pod when each evicts, per second, more than\
                      \ this many items that were used in the last five minutes. Writes\
                      \ that nobody reads count too, so prefer minHitRatioGainPerPod."
                    minimum: 0.0
                    type: "integer"
                  maxReplicas:
                    description: "The most pods, not counting the one that a rollout\
                      \ borrows."
                    maximum: 256.0
                    minimum: 1.0
                    type: "integer"
                  maxStepDown:
                    default: 2
                    description: "The most pods that one decision removes."
                    minimum: 1.0
                    type: "integer"
                  maxStepUp:
                    default: 4
                    description: "The most pods that one decision adds."
                    minimum: 1.0
                    type: "integer"
                  minHitRatioGainPerPod:
                    description: "The percentage points of hit ratio that a pod must\
                      \ add to be worth having. The cluster grows while more pods\
                      \ would each add that, and shrinks while the last does not."
                    maximum: 100.0
                    minimum: 0.01
                    type: "number"
                  minReplicas:
                    default: 1
                    description: "The fewest pods. There are never fewer than spec.copies."
                    maximum: 256.0
                    minimum: 1.0
                    type: "integer"
                  mode:
                    default: "Auto"
                    description: "Auto resizes the cluster. Advise only reports the\
                      \ size that Auto would choose, and leaves spec.replicas in charge."
                    enum:
                    - "Advise"
                    - "Auto"
                    type: "string"
                  scaleDownDelaySeconds:
                    default: 600
                    description: "The cluster shrinks only to the highest advice of\
                      \ this long a time."
                    maximum: 86400.0
                    minimum: 0.0
                    type: "integer"
                  targetNetworkBytesPerPod:
                    description: "Bytes per second and pod to aim for, such as 200M,\
                      \ with clients and peers, in the busier direction. Unset, they\
                      \ are ignored."
                    maxLength: 32
                    type: "string"
                  targetRequestsPerPod:
                    description: "Commands per second and pod to aim for. Unset, they\
                      \ are ignored."
                    minimum: 1.0
                    type: "integer"
                  targetUtilization:
                    default: 70
                    description: "How busy the workers should be, in percent of the\
                      \ CPU that a pod may use. Waiting for a core counts as busy."
                    maximum: 90.0
                    minimum: 1.0
                    type: "integer"
                  tolerance:
                    default: 10
                    description: "Load within this percentage of its target changes\
                      \ nothing."
                    maximum: 50.0
                    minimum: 0.0
                    type: "integer"
                  windowSeconds:
                    default: 120
                    description: "Load is averaged over this time. It must span at\
                      \ least two of Prometheus's scrape intervals."
                    maximum: 3600.0
                    minimum: 5.0
                    type: "integer"
                required:
                - "maxReplicas"
                type: "object"
                x-kubernetes-validations:
                - message: "minReplicas must not exceed maxReplicas"
                  rule: "self.minReplicas <= self.maxReplicas"
                - fieldPath: ".minHitRatioGainPerPod"
                  message: "takes the place of maxRecentEvictionsPerPod: set only\
                    \ one of them"
                  rule: "!has(self.minHitRatioGainPerPod) || !has(self.maxRecentEvictionsPerPod)"
                - fieldPath: ".targetNetworkBytesPerPod"
                  message: "must be 1 or more with a unit of k, M, G, Ki, Mi or Gi,\
                    \ such as 200M"
                  rule: "!has(self.targetNetworkBytesPerPod) || self.targetNetworkBytesPerPod.matches('^[1-9][0-9]*([.][0-9]+)?(k|M|G|Ki|Mi|Gi)$')"
                - fieldPath: ".minHitRatioGainPerPod"
                  message: "must not be 0, or every pod would be worth having"
                  rule: "!has(self.minHitRatioGainPerPod) || self.minHitRatioGainPerPod\
                    \ > 0.0"
              copies:
                default: 1
                description: "How many pods hold each item. With 2 or 3, a crash loses\
                  \ no acknowledged write. Changing it restarts no pod."
                maximum: 3.0
                minimum: 1.0
                type: "integer"
              disableDumping:
                description: "Refuse clients' commands that list keys, memcached's\
                  \ -X."
                type: "boolean"
              disableFlushAll:
                description: "Refuse flush_all, memcached's -F."
                type: "boolean"
              drainTimeoutSeconds:
                description: "How long a deleted or evicted pod may take to hand over\
                  \ its items. Unset, a minute and a second for each 32Mi of memory.\
                  \ The pod's grace period is 15 seconds more."
                maximum: 86400.0
                minimum: 1.0
                type: "integer"
              hotCache:
                default: "strong"
                description: "Copies of the hottest keys on every pod. Strong ones\
                  \ are never stale; eventual ones may briefly lag a write."
                enum:
                - "eventual"
                - "none"
                - "strong"
                type: "string"
              idleTimeoutSeconds:
                description: "Close a client's connection once it has been idle for\
                  \ this long, memcached's -o idle_timeout. Unset, it stays open."
                minimum: 1.0
                type: "integer"
              image:
                description: "The cache's image. Unset, it is the operator's default\
                  \ at the time the pods were last rolled."
                maxLength: 512
                minLength: 1
                type: "string"
              keyGeneration:
                description: "Raise this to give the pods a new key for each other\
                  \ and the operator. That takes two rollouts, and keeps the items."
                maximum: 1000000.0
                minimum: 1.0
                type: "integer"
              maxConnections:
                default: 4096
                description: "Client connections per pod, memcached's -c."
                maximum: 1000000.0
                minimum: 1.0
                type: "integer"
              maxItemSize:
                default: "1Mi"
                description: "The largest item, memcached's -I. At most half of memory."
                maxLength: 32
                type: "string"
              memory:
                default: "1Gi"
                description: "Cache memory per pod, backups included. The heap and\
                  \ the container's memory request and limit follow from it."
                maxLength: 32
                type: "string"
              networkPolicy:
                description: "Give the pods a NetworkPolicy. Unset, the operator makes\
                  \ none, and those of the namespace decide."
                properties:
                  clients:
                    description: "Who may reach the cache, as in a NetworkPolicy's\
                      \ from. Unset, anyone may."
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: "string"
                            except:
                              items:
                                type: "string"
                              type: "array"
                          type: "object"
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                      type: "object"
                    minItems: 1
                    type: "array"
                  egress:
                    description: "Where the pods may connect besides each other, as\
                      \ in a NetworkPolicy's egress. Only sidecars need any."
                    items:
                      properties:
                        ports:
                          items:
                            properties:
                              endPort:
                                type: "integer"
                              port:
                                anyOf:
                                - type: "integer"
                                - type: "string"
                                x-kubernetes-int-or-string: true
                              protocol:
                                type: "string"
                            type: "object"
                          type: "array"
                        to:
                          items:
                            properties:
                              ipBlock:
                                properties:
                                  cidr:
                                    type: "string"
                                  except:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              namespaceSelector:
                                properties:
                                  matchExpressions:
                                    items:
                                      properties:
                                        key:
                                          type: "string"
                                        operator:
                                          type: "string"
                                        values:
                                          items:
                                            type: "string"
                                          type: "array"
                                      type: "object"
                                    type: "array"
                                  matchLabels:
                                    additionalProperties:
                                      type: "string"
                                    type: "object"
                                type: "object"
                              podSelector:
                                properties:
                                  matchExpressions:
                                    items:
                                      properties:
                                        key:
                                          type: "string"
                                        operator:
                                          type: "string"
                                        values:
                                          items:
                                            type: "string"
                                          type: "array"
                                      type: "object"
                                    type: "array"
                                  matchLabels:
                                    additionalProperties:
                                      type: "string"
                                    type: "object"
                                type: "object"
                            type: "object"
                          type: "array"
                      type: "object"
                    type: "array"
                  metrics:
                    description: "Who may reach health and metrics besides the operator,\
                      \ as in a NetworkPolicy's from. Unset, anyone may."
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: "string"
                            except:
                              items:
                                type: "string"
                              type: "array"
                          type: "object"
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: "string"
                                  operator:
                                    type: "string"
                                  values:
                                    items:
                                      type: "string"
                                    type: "array"
                                type: "object"
                              type: "array"
                            matchLabels:
                              additionalProperties:
                                type: "string"
                              type: "object"
                          type: "object"
                      type: "object"
                    minItems: 1
                    type: "array"
                type: "object"
              paused:
                default: false
                description: "Stop resizing, rolling and repairing. Failover and the\
                  \ handover of deleted pods go on."
                type: "boolean"
              podTemplate:
                description: "A partial pod template, laid over the operator's: labels,\
                  \ annotations, resources, affinity, tolerations, sidecars, pull\
                  \ secrets. Containers, volumes and variables merge by name, and\
                  \ the cache's container is named cache."
                type: "object"
                x-kubernetes-preserve-unknown-fields: true
              preferSameZone:
                description: "Have the Service lead clients to pods in their own zone,\
                  \ on Kubernetes 1.31 and later. Unset, it does. Turn it off if most\
                  \ clients are in one zone and would overload its pods."
                type: "boolean"
              readDeadline:
                default: "1s"
                description: "How long a pod waits for a silent owner before it answers\
                  \ a read with a miss. A shorter one gives a quicker miss, also for\
                  \ an item whose owner is only busy."
                maxLength: 32
                type: "string"
              replicas:
                default: 3
                description: "The number of pods. With autoscaling in Auto mode, only\
                  \ the size to start from."
                maximum: 256.0
                minimum: 1.0
                type: "integer"
              threads:
                default: 2
                description: "Worker threads per pod, memcached's -t."
                maximum: 64.0
                minimum: 1.0
                type: "integer"
              tls:
                description: "Encrypt traffic from clients, between pods, or both."
                properties:
                  clients:
                    default: "tls"
                    description: "What clients must speak. With mutual they also show\
                      \ a certificate signed by ca.crt."
                    enum:
                    - "mutual"
                    - "plaintext"
                    - "tls"
                    type: "string"
                  peers:
                    default: false
                    description: "Use mutual TLS between pods. Fixed when the cluster\
                      \ is created."
                    type: "boolean"
                  secretName:
                    description: "A Secret with tls.crt and tls.key, and ca.crt for\
                      \ mutual TLS or peers. Pods pick up a renewed certificate without\
                      \ a restart."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                required:
                - "secretName"
                type: "object"
            type: "object"
            x-kubernetes-validations:
            - fieldPath: ".copies"
              message: "must not exceed replicas: each copy needs a pod of its own"
              rule: "self.copies <= self.replicas"
            - fieldPath: ".copies"
              message: "must not exceed autoscaling.maxReplicas"
              rule: "!has(self.autoscaling) || self.copies <= self.autoscaling.maxReplicas"
            - fieldPath: ".memory"
              message: "must be a size from 16Mi to 256Gi, such as 512Mi or 4Gi"
              rule: "isQuantity(self.memory) && !quantity(self.memory).isLessThan(quantity('16Mi'))\
                \ && !quantity(self.memory).isGreaterThan(quantity('256Gi'))"
            - fieldPath: ".maxItemSize"
              message: "must be a size from 1Ki to 128Mi, such as 1Mi"
              rule: "isQuantity(self.maxItemSize) && !quantity(self.maxItemSize).isLessThan(quantity('1Ki'))\
                \ && !quantity(self.maxItemSize).isGreaterThan(quantity('128Mi'))"
            - fieldPath: ".readDeadline"
              message: "must be whole milliseconds or seconds, such as 80ms or 2s"
              rule: "self.readDeadline.matches('^[1-9][0-9]{0,4}m?s$')"
            - fieldPath: ".tls.peers"
              message: "cannot be changed: old and new pods could not hand data to\
                \ each other"
              rule: "(has(self.tls) && self.tls.peers) == (has(oldSelf.tls) && oldSelf.tls.peers)"
            - fieldPath: ".keyGeneration"
              message: "can only be raised: an earlier key must not come back"
              rule: "!has(oldSelf.keyGeneration) || (has(self.keyGeneration) && self.keyGeneration\
                \ >= oldSelf.keyGeneration)"
          status:
            properties:
              autoscaling:
                description: "The autoscaler's choice and memory."
                properties:
                  advisedReplicas:
                    description: "In Advise mode, the size that Auto would choose\
                      \ next."
                    type: "integer"
                  desiredReplicas:
                    description: "The size in force, in place of spec.replicas. Unset\
                      \ in Advise mode."
                    type: "integer"
                  forecast:
                    description: "The growth for hits that is under way, or whose\
                      \ pods are filling."
                    properties:
                      hitRatio:
                        description: "The hit ratio that they would have, from 0 to\
                          \ 1."
                        type: "number"
                      replicas:
                        description: "The most pods that it takes."
                        type: "integer"
                    type: "object"
                  lastDecision:
                    description: "The latest decision, with its time and numbers."
                    type: "string"
                  lulls:
                    description: "For how long fewer pods would have been enough."
                    items:
                      properties:
                        replicas:
                          description: "No advice has been higher than this."
                          type: "integer"
                        since:
                          description: "When the lull began."
                          type: "string"
                      type: "object"
                    type: "array"
                  lullsConfirmedAt:
                    description: "When the lulls were last seen to hold."
                    type: "string"
                  steadySince:
                    description: "When the last resize or rollout ended. Unset during\
                      \ one."
                    type: "string"
                type: "object"
              conditions:
                description: "Ready: every key has an owner, and the wanted number\
                  \ of pods serve through the Service. Progressing: a resize, rollout\
                  \ or failover is under way. Applied: the spec is in force. Reachable:\
                  \ every running pod answers the operator. Spread: no machine or\
                  \ zone has most of the pods, or two copies of an item. ScalingActive:\
                  \ the autoscaler has the figures it needs."
                items:
                  properties:
                    lastTransitionTime:
                      type: "string"
                    message:
                      type: "string"
                    observedGeneration:
                      type: "integer"
                    reason:
                      type: "string"
                    status:
                      type: "string"
                    type:
                      type: "string"
                  type: "object"
                type: "array"
              epoch:
                description: "The number of the current view, which says who owns\
                  \ which keys."
                type: "integer"
              image:
                description: "The image that new pods get."
                type: "string"
              movingSlots:
                description: "How many of the 65,536 slots are being handed over."
                type: "integer"
              observedGeneration:
                description: "The generation of the spec that this status describes."
                type: "integer"
              readyReplicas:
                description: "Pods that serve through the Service."
                type: "integer"
              replicas:
                description: "Pods that exist, not counting a borrowed one."
                type: "integer"
              revision:
                description: "A digest of the fields whose change rolls the pods."
                type: "string"
              selector:
                description: "Selects the pods, for a HorizontalPodAutoscaler."
                type: "string"
              updatedReplicas:
                description: "Pods that run the current spec."
                type: "integer"
              wantedReplicas:
                description: "The size that the operator aims for."
                type: "integer"
            type: "object"
        required:
        - "spec"
        type: "object"
        x-kubernetes-validations:
        - message: "the name must start with a letter and be at most 52 letters, digits\
            \ and dashes"
          rule: "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,50}[a-z0-9])?$')"
    served: true
    storage: true
    subresources:
      scale:
        labelSelectorPath: ".status.selector"
        specReplicasPath: ".spec.replicas"
        statusReplicasPath: ".status.replicas"
      status: {}
