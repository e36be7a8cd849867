export JAVA_HOME := $(shell scripts/find-jdk)
MVN = $(if $(JAVA_HOME),,$(error no suitable JDK))mvn -B -ntp

.PHONY: simulate build run test lint format clean

build:
	$(MVN) -q -Dquick -Dmaven.test.skip -pl cache-node,kubectl,bench -am package
	bin/shiftcache prepare

run: build
	bin/shiftcache cluster --nodes 3

test:
	scripts/install-packages memcached libmemcached-tools openssl
	$(MVN) -pl '!races' verify

.PHONY: races
races:
	$(MVN) -pl races -am test -Dtest='*RaceTest'

FUZZ_SECONDS ?= 600
.PHONY: fuzz
fuzz:
	$(MVN) -q -Dquick -Pfuzz -pl cache-node -am test-compile
	scripts/fuzz $(FUZZ_SECONDS) $(FUZZERS)

FIRST ?= 0
SEEDS ?= 10000
NODE_TOOL = cd cache-node && "$(JAVA_HOME)/bin/java" -XX:+UseSerialGC --enable-native-access=ALL-UNNAMED \
  -cp "target/test-classes:target/classes:$$(cat target/fuzz.classpath)" io.shiftcache.node
SIMULATOR = $(NODE_TOOL).simulation
.PHONY: simulate-skew
simulate:
	$(MVN) -q -Dquick -Pfuzz -pl cache-node -am test-compile
	$(SIMULATOR).Simulate $(FIRST) $(SEEDS)

simulate-skew:
	$(MVN) -q -Dquick -Pfuzz -pl cache-node -am test-compile
	$(SIMULATOR).SkewStudy 20 100000
	$(SIMULATOR).SkewStudy 128 200000

.PHONY: simulate-large
simulate-large:
	$(MVN) -q -Dquick -Pfuzz -pl cache-node -am test -Dtest=ViewSizeTest -Dresizes=1000
	$(SIMULATOR).LargeCluster 256

# These drop packets, in a network namespace of their own, and so need root.
IN_OWN_NETWORK = scripts/install-packages nftables iproute2 && E2E_JAVA_HOME=$(JAVA_HOME) \
  $(MVN) -Dquick -pl e2e -am package -Djvm=$(CURDIR)/e2e/faults/bin/java
.PHONY: e2e-faults e2e-faults-short
e2e-faults e2e-faults-short:
	$(IN_OWN_NETWORK) -Dtest='io/shiftcache/e2e/faults/$(or $(TEST),*Test)' $(LEFT_OUT)
e2e-faults-short: LEFT_OUT = -DexcludedGroups=long

SOAK_MINUTES ?= 30
.PHONY: soak
soak:
	$(IN_OWN_NETWORK) -Dtest=Soak -Dsoak.minutes=$(SOAK_MINUTES)

lint:
	$(MVN) -q spotless:check
	git grep -lE '^#!.*\b(ba)?sh$$' -- ':!*.md' ':!*.java' | xargs shellcheck

format:
	$(MVN) -q spotless:apply

clean:
	$(MVN) -q clean

# For example: make bench ARGS='--quick pipelined skew'. ARGS=--help shows the options.
.PHONY: bench
bench: build
	scripts/install-packages memcached nutcracker
	bin/shiftcache bench compare $(ARGS)

.PHONY: microbench
microbench:
	$(MVN) -q -Pjmh -pl cache-node -am test-compile
	cd cache-node/target/jmh && "$(JAVA_HOME)/bin/java" @../../src/main/jvm/node.options \
	  -cp "test-classes:classes:$$(cat classpath)" org.openjdk.jmh.Main $(ARGS)

.PHONY: autoscaling-plot
autoscaling-plot:
	$(MVN) -q -Dquick -pl operator -am test -Dtest=SimulatedDaysTest -Dregenerate

# TRACES are files of big-endian 32-bit keys.
.PHONY: sizing-plot
sizing-plot:
	$(MVN) -q -Dquick -Pfuzz -pl cache-node -am test-compile
	$(NODE_TOOL).sizing.SizingStudy ../docs/sizing.svg $(abspath $(TRACES))

.PHONY: dashboards e2e-dashboards
dashboards:
	go -C dashboards/generate run .

e2e-dashboards:
	go -C dashboards/generate test -count=1 .

.PHONY: generate image
generate:
	$(MVN) -q -Dquick -pl operator -am test -Dtest=GeneratedFilesTest -Dregenerate

image:
	$(MVN) -q -Dquick -Dmaven.test.skip -pl cache-node,operator -am package
	images/build

# For one class: make e2e-kubernetes TEST=QuickStartTest
.PHONY: e2e e2e-kubernetes
e2e: e2e-dashboards e2e-interfaces e2e-clients e2e-memory e2e-upgrade e2e-faults-short e2e-kubernetes

e2e-kubernetes: image dist
	e2e/kubernetes $(TEST)

.PHONY: e2e-helm-upgrade
e2e-helm-upgrade:
	$(MAKE) e2e-kubernetes TEST=ReleaseUpgrade

KUBE_ROUTER = $(CURDIR)/target/kube-router/kube-router
.PHONY: e2e-policies
e2e-policies:
	scripts/install-packages iptables ipset conntrack
	CGO_ENABLED=0 GOBIN=$(dir $(KUBE_ROUTER)) go install github.com/cloudnativelabs/kube-router/v2/cmd/kube-router@v2.1.0
	KUBE_ROUTER=$(KUBE_ROUTER) $(MAKE) e2e-kubernetes TEST=PolicyEnforcement

.PHONY: e2e-applications
e2e-applications:
	e2e/clients/applications/build-image
	$(MAKE) e2e-kubernetes TEST=RealApplications

.PHONY: e2e-clients
e2e-clients:
	e2e/clients/install
	$(MVN) -Dquick -pl e2e -am package -Dtest='io/shiftcache/e2e/clients/*Test'

.PHONY: e2e-memory
e2e-memory:
	$(MVN) -Dquick -pl e2e -am package -Dtest='io/shiftcache/e2e/memory/*Test'

# The release is built first, so that a slow download does not count against a test's patience.
.PHONY: e2e-interfaces e2e-upgrade
e2e-interfaces:
	scripts/build-release jars
	$(MVN) -Dquick -pl operator,bench,e2e -am package -Dtest='io/shiftcache/e2e/interfaces/*Test'

e2e-upgrade:
	scripts/build-release jars
	$(MVN) -Dquick -pl e2e -am package -Dtest='io/shiftcache/e2e/upgrade/*Test'

.PHONY: dist
dist: build
	scripts/dist
