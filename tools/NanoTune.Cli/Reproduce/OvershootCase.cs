using System.Text.Json.Nodes;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;

namespace NanoTune.Cli.Reproduce;

/// <summary>A row of Table 1 in Shamsuzzoha, Skogestad and Halvorsen, "On-line PI controller tuning using closed-loop setpoint response".</summary>
internal sealed record OvershootCase(string Name, string Expression, double Kc0, double Overshoot, double PeakTime, double B, double Kc, double Ti, double Ms)
{
    private const string E1 = "exp(-s)/(5s+1)";
    private const string E2 = "exp(-s)";
    private const string E3 = "exp(-s)/s";
    private const string E4 = "(s^2+2s+9)(-2s+1)(s+1)exp(-2s)/((s^2+0.5s+1)(5s+1)^2)";
    private const string E5 = "1/((s+1)(0.2s+1))";
    private const string E6 = "1/(s(s+1)^2)";
    private const string E7 = "exp(-s)/(5s-1)";

    /// <summary>All 21 rows. The third of E2 is printed with b, kc and τI out of order, and is put right here.</summary>
    public static IReadOnlyList<OvershootCase> All { get; } =
    [
        new("E1", E1, 2.75, 0.10, 3.60, 0.733, 2.338, 7.240, 1.50),
        new("E1", E1, 4.0, 0.298, 3.049, 0.80, 2.494, 6.538, 1.56),
        new("E1", E1, 5.75, 0.599, 2.705, 0.852, 2.592, 6.030, 1.60),
        new("E2", E2, 0.10, 0.10, 2.0, 0.091, 0.085, 0.146, 1.60),
        new("E2", E2, 0.30, 0.30, 2.0, 0.231, 0.187, 0.321, 1.53),
        new("E2", E2, 0.60, 0.60, 2.0, 0.375, 0.270, 0.465, 1.59),
        new("E3", E3, 0.59, 0.108, 3.976, 1.0, 0.495, 9.702, 1.67),
        new("E3", E3, 0.80, 0.302, 3.282, 1.0, 0.496, 8.008, 1.70),
        new("E3", E3, 1.10, 0.60, 2.909, 1.0, 0.496, 7.098, 1.72),
        new("E4", E4, 0.07, 0.112, 18.132, 0.387, 0.058, 8.198, 1.46),
        new("E4", E4, 0.12, 0.301, 15.043, 0.519, 0.074, 8.667, 1.61),
        new("E4", E4, 0.18, 0.583, 13.71, 0.618, 0.082, 8.684, 1.70),
        new("E5", E5, 5.0, 0.127, 0.710, 0.833, 4.074, 1.732, 1.33),
        new("E5", E5, 15.0, 0.322, 0.393, 0.937, 9.031, 0.958, 1.74),
        new("E5", E5, 40.0, 0.508, 0.230, 0.976, 19.23, 0.561, 2.62),
        new("E6", E6, 0.32, 0.106, 8.985, 1.0, 0.270, 21.923, 1.51),
        new("E6", E6, 0.58, 0.307, 6.188, 1.0, 0.357, 15.10, 1.75),
        new("E6", E6, 1.15, 0.610, 4.492, 1.0, 0.516, 10.961, 2.30),
        new("E7", E7, 3.10, 0.10, 4.647, 1.476, 2.636, 10.54, 2.12),
        new("E7", E7, 4.0, 0.30, 3.671, 1.333, 2.487, 7.852, 2.33),
        new("E7", E7, 5.30, 0.607, 3.164, 1.233, 2.379, 6.475, 2.67),
    ];

    public TransferFunction Plant => PlantExpression.Parse(Expression)[0];

    /// <summary>The row's test through the whole firmware, with the paper's Kc0 and no noise.</summary>
    /// <remarks>
    /// Three figures need a step of several hundred counts and a scan that adds next to no delay. The plant's gain is therefore scaled until
    /// the largest step fits within the output's amplitude, and Kc0 against it, which leaves the closed loop as it was.
    /// </remarks>
    public OvershootCase Run()
    {
        const double TestGain = 1.5;
        double scale = Name switch { "E2" => 1, "E4" => 1, _ => Kc0 / TestGain };
        TransferFunction plant = Plant.Times(TransferFunction.FirstOrder(scale, 0));
        Assignment[] settings =
        [
            new("period", Math.Max(0.001, Math.Round(PeakTime / 1000, 3))), new("tune.kc0", Kc0 / scale), new("tune.amplitude", Name == "E4" ? 4 : 40), new("tune.limit", 45),
            .. Name == "E7" ? [new("kp", 2.5 / scale), new("ti", 8)] : Array.Empty<Assignment>(),
        ];
        TuneRun run = new TuneRun(new RigSetup(new PlantSpec(Name, () => new LinearPlant(plant), 0)) { Settings = settings }.WithMethod("overshoot")).ByCommand();
        JsonObject result = run.IsApplied ? run.Results[0] : throw CommandException.Failed($"The test of {Name} with Kc0 {Kc0} ended with '{run.Reason}'.");
        JsonNode measured = result["details"]!;
        return new OvershootCase(
            Name, Expression, Kc0, (double)measured["overshoot"]!, (double)measured["tp"]!, (double)measured["b"]!,
            scale * (double)result["kp"]!, (double)result["ti"]!, TrueLoop.Tuned(run.Setup, run.Rig)!.GetMargins().Ms);
    }
}
