#!/usr/bin/env bash
# The second stage of an image: installs the package in /tmp with what it depends on.
set -euo pipefail

apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends --no-remove \
  /tmp/argil_*.deb
apt-get clean
rm -rf /tmp/argil_*.deb /var/lib/apt/lists/*
