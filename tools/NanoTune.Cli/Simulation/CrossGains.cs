using System.Numerics;
using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Cli.Simulation;

/// <summary>What a full-matrix PID adds to a loop's output from the other loop's error.</summary>
internal readonly record struct CrossGains(double Kp, double Ki, double Kd)
{
    public static CrossGains InUse(VirtualRig rig, Loop loop) => Read(term => rig.Get($"{loop.Number}.cross.{term}"));

    /// <summary>Those of the loop's last result; all 0 for a method that gives none.</summary>
    public static CrossGains Tuned(VirtualRig rig, Loop loop)
    {
        JsonNode? gains = JsonNode.Parse(rig.Command($"result {loop.Number}"))?["details"]?["cross"]?[loop.Number - 1];
        return Read(term => (double?)gains?[term] ?? 0);
    }

    /// <summary>The frequency response. The derivative is a difference over one scan.</summary>
    public Complex At(Complex s, double period) => Kp + (Ki / s) + (Kd * s / (1 + (period / 2 * s)));

    private static CrossGains Read(Func<string, double> gain) => new(gain("kp"), gain("ki"), gain("kd"));
}
