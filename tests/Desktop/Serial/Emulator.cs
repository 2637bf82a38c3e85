using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Serial;

/// <summary><c>nanotune emulate</c>, with its ports open.</summary>
internal sealed class Emulator(params string[] arguments) : RunningCommand(["emulate", .. arguments]);
