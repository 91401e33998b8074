# On a tag: build each system's installers, install them, run the self-test, and keep them with the run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Check that the tag is the version
        if: startsWith(github.ref, 'refs/tags/')
        run: test "$GITHUB_REF_NAME" = "v$(python -c 'import core; print(core.__version__)')"
      - name: Install Qt's system libraries
        run: python scripts/run.py --self-test
      - run: python scripts/trial_package.py

  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      image: python:3.11-bookworm # the builder's glibc decides how old a system the program runs on
      options: --privileged # the trial mounts /proc in its own Debian folder
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: apt-get update && apt-get install -y --no-install-recommends debootstrap xdotool xvfb
      - run: python scripts/build.py --installers
      - run: python scripts/trial_debian.py
      - uses: actions/upload-artifact@v7
        with:
          name: linux
          path: dist/popdesk-*
          if-no-files-found: error

  windows:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python scripts/build.py --installers
      - run: ./packaging/windows/trial.ps1
      - uses: actions/upload-artifact@v7
        with:
          name: windows
          path: dist/popdesk-*
          if-no-files-found: error

  macos:
    runs-on: macos-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python scripts/build.py --installers
      - name: Install from the disk image, and run the self-test
        run: |
          hdiutil attach dist/popdesk-*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/Popdesk.app" "$RUNNER_TEMP/Mes données/Popdesk.app"
          hdiutil detach "$RUNNER_TEMP/image"
          "$RUNNER_TEMP/Mes données/Popdesk.app/Contents/MacOS/popdesk" --self-test
      - uses: actions/upload-artifact@v7
        with:
          name: macos
          path: dist/popdesk-*
          if-no-files-found: error
