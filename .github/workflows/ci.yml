name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # As root on Debian, the tests install the programs and servers that they compare with.
    container:
      image: node:22-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Name the shipped Electron, so that the tests cannot fall back on another
        run: echo "PATCHDESK_TEST_ELECTRON=$PWD/node_modules/electron/dist/electron" >> "$GITHUB_ENV"
      - run: npm ci --include=dev --no-audit --no-fund
      - run: npm run lint
      - run: npm run typecheck
      - name: Download Electron
        run: node -p 'require("electron")'
      - run: npm test
      - run: npm run package
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: test-results-linux
          path: test-results

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci --include=dev --no-audit --no-fund
      - run: npm run typecheck
      - run: npm run build
      - name: Download Electron
        id: electron
        run: |
          path=$(node -p 'require("electron")' | tail -n 1)
          echo "PATCHDESK_TEST_ELECTRON=$path" >> "$GITHUB_ENV"
      # `npm test` asks for Debian's programs and servers. These tests need only git.
      - name: Unit tests
        run: >-
          npx vitest run src-renderer/ test/notices engine/objects/ engine/mail/ engine/patch/ engine/plan/
          engine/queue/ engine/store/
      - name: End-to-end tests
        if: ${{ !cancelled() && steps.electron.outcome == 'success' }}
        run: npx playwright test opening conflict export
      - name: Build the installer, unsigned
        if: ${{ !cancelled() && steps.electron.outcome == 'success' }}
        run: npm run package
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: 'false'
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: test-results-${{ matrix.os }}
          path: test-results
