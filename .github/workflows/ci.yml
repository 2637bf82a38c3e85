# This workflow has not yet run. docs/building.md says which of its steps have been tried by other means.
name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  desktop:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: .ci/run

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet build nano
      - run: dotnet build nano -p:Program=tests/Benchmarks

      - name: Check that runtime 1.17 can load the image, and that it is at most 512 KB
        run: |
          test "$(head -c 6 nano/bin/Release/NanoTune.Esp32.bin)" = NFMRK1
          test "$(wc -c <nano/bin/Release/NanoTune.Esp32.bin)" -le 524288

      - uses: actions/upload-artifact@v4
        with:
          name: images
          path: nano/bin/Release/*.bin
          if-no-files-found: error

  device:
    # nanoFramework's build files install into Visual Studio 2022.
    runs-on: windows-2022
    timeout-minutes: 40
    defaults:
      run:
        shell: bash
    env:
      NANOCLR: nanoclr
      NANO_MDP: ${{ github.workspace }}/packages/nanoFramework.Tools.MetadataProcessor.CLI/content/MetadataProcessor/nanoFramework.Tools.MetadataProcessor.exe
      NANO_REFS: ${{ github.workspace }}/packages
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          # The nanoclr tool runs on .NET 8.
          dotnet-version: |
            8.0.x
            10.0.x
      - uses: microsoft/setup-msbuild@v2
        with:
          msbuild-architecture: x64
      - uses: nuget/setup-nuget@v2

      # Version 1.18 installs the preview tools by default, and runtime 1.17 cannot load what they build.
      - uses: nanoframework/nanobuild@v1.17
        with:
          gitHubAuth: ${{ secrets.GITHUB_TOKEN }}

      - name: Get the packages and the tools
        run: |
          git ls-files '*/packages.config' | while read -r list; do nuget restore "$list" -PackagesDirectory packages -NonInteractive; done
          nuget install nanoFramework.Tools.MetadataProcessor.CLI -Version 3.0.100 -ExcludeVersion -OutputDirectory packages -NonInteractive
          dotnet tool install --global nanoclr

      - name: Build the .nfproj projects
        run: |
          for project in boards/Esp32 tests/Benchmarks tests/Portable; do
            msbuild.exe "$project"/nano/*.nfproj -p:Configuration=Release -verbosity:minimal
          done
          test "$(head -c 6 boards/Esp32/nano/bin/Release/NanoTune.Esp32.pe)" = NFMRK1

      - name: Guards, against the real packages
        run: dotnet test tests/Guards

      - name: Tests on nanoCLR
        run: |
          tests/run-on-nanoclr
          tests/run-on-nanoclr --trim

      - name: Recorded scenarios under forced garbage collection
        run: tests/run-on-nanoclr --trim --force-gc Agreement
        env:
          NANO_TIMEOUT: 1200

      # A shared runner's timing is too rough to fail a build.
      - name: Benchmark
        run: tests/run-on-nanoclr --trim --benchmark
        continue-on-error: true

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [desktop, image, device]
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: images

      # A release made on GitHub's own pages pushes its tag, and so exists already.
      - name: Attach the image to the tag's release
        run: |
          gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1 || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" NanoTune.Esp32.bin --clobber
