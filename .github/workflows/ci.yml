# This workflow has not yet run. docs/building.md says which of its steps have been tried by other means.
name: CI

on:
  push:
    branches: [main]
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

  device:
    # nanoFramework's build files install into Visual Studio 2022.
    runs-on: windows-2022
    timeout-minutes: 30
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
      - uses: nanoframework/nanobuild@v1
        with:
          gitHubAuth: ${{ secrets.GITHUB_TOKEN }}

      - name: Get the packages and the tools
        run: |
          git ls-files '*/packages.config' | while read -r list; do nuget restore "$list" -PackagesDirectory packages -NonInteractive; done
          nuget install nanoFramework.Tools.MetadataProcessor.CLI -Version 3.0.100 -ExcludeVersion -OutputDirectory packages -NonInteractive
          dotnet tool install --global nanoclr

      - name: Build the images
        run: |
          for project in boards/Esp32 tests/Benchmarks tests/Portable; do
            msbuild.exe "$project"/nano/*.nfproj -p:Configuration=Release -verbosity:minimal
          done

      - name: Check that the image is at most 256 KB
        run: |
          bytes=$(wc -c <nano/bin/Release/NanoTune.Esp32.bin)
          echo "The image is $bytes bytes."
          test "$bytes" -le 262144

      - uses: actions/upload-artifact@v4
        with:
          name: images
          path: |
            nano/bin/Release/NanoTune.Esp32.bin
            nano/bin/Release/NanoTune.Benchmarks.bin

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
