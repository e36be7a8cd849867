name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # The protocol is compared with this release's memcached, and its clients.
    container:
      image: debian:12
      options: --init
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make maven procps
      - uses: actions/checkout@v4
        with: {fetch-depth: 0} # The last release is built out of the history.
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "25", cache: maven}
      - uses: actions/setup-go@v5
        with: {go-version: stable, cache: false}
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: scripts/install-packages shellcheck
      - run: make lint test races e2e-dashboards e2e-interfaces e2e-clients e2e-memory e2e-upgrade
      - name: No test was skipped
        run: "! grep -rl --include='TEST-*.xml' '<skipped' ./*/target"

  kubernetes:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0} # The last release is built out of the history.
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "25", cache: maven}
      - uses: helm/kind-action@v1
        with: {cluster_name: kind}
      # For promtool, which tests the alerts.
      - run: scripts/install-packages prometheus
      - run: make image
      - run: for image in target/images/*.tar; do kind load image-archive "$image"; done
      - run: E2E_KUBECONFIG=$HOME/.kube/config make e2e-kubernetes
